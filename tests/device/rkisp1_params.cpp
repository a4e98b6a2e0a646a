// The parameters and statistics of the `rk3399` board, written and read with the kernel's header.
#include <linux/rkisp1-config.h>

#include <random>

#include "tests/support/raster.hpp"
#include "tests/support/rkisp1_nodes.hpp"

namespace subdevsim::test {
namespace {

using Payload = std::vector<u8>;

// A module's bit and place in the fixed format, and its type in the extensible one.
template <class Config>
struct Rkisp1Module {
    u32 bit;
    size_t offset;
    u16 type;
};
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define MODULE(name, bit, member, type)                                        \
    constexpr Rkisp1Module<decltype(rkisp1_params_cfg{}.member)> name {        \
        RKISP1_CIF_ISP_MODULE_##bit, offsetof(rkisp1_params_cfg, member), type \
    }
// NOLINTEND(bugprone-macro-parentheses)
MODULE(bls, BLS, others.bls_config, 0);
MODULE(awb_gain, AWB_GAIN, others.awb_gain_config, 3);
MODULE(ctk, CTK, others.ctk_config, 6);
MODULE(goc, GOC, others.goc_config, 7);
MODULE(lsc, LSC, others.lsc_config, 12);
MODULE(awb_meas, AWB, meas.awb_meas_config, 13);
MODULE(hst, HST, meas.hst_config, 14);
MODULE(aec, AEC, meas.aec_config, 15);
#undef MODULE

Payload words_as_payload(const std::vector<u32>& words) {
    Payload payload(4 * words.size());
    std::copy_n(reinterpret_cast<const u8*>(words.data()), payload.size(), payload.begin());
    return payload;
}

constexpr Rgb left_color{120, 80, 40}, right_color{20, 40, 200};
constexpr rkisp1_cif_isp_window left_half{0, 0, 40, 60}, right_half{40, 0, 40, 60};

// Streams two colours, side by side, through the self path. A frame takes half a minute, so the
// free clock makes one only when every node has a buffer.
class Rkisp1Stream {
public:
    explicit Rkisp1Stream(const std::string& format)
        : rig_({board()}, free_clock), nodes_(rig_), extensible_(format == "RK1E") {
        nodes_.configure("SRGGB8_1X8", "80x60");
        v4l2_format wanted{nodes_.params.type()};
        wanted.fmt.meta.dataformat = fourcc_of(format);
        nodes_.params.ask(VIDIOC_S_FMT, wanted);
        for (VideoNode* node : {&nodes_.params, &nodes_.stats}) {
            node->allocate(2);
            REQUIRE(node->stream_on() == 0);
        }
        nodes_.self.start(4, DMABUF);
    }

    Payload nothing() const {
        return extensible_ ? words_as_payload({1, 0}) : Payload(sizeof(rkisp1_params_cfg));
    }

    template <class Config>
    Payload with(Rkisp1Module<Config> module, const std::type_identity_t<Config>& config,
                 bool on = true) const {
        const u32 block_size = (8 + sizeof config + 7) / 8 * 8;
        Payload payload =
            extensible_
                ? words_as_payload({1, block_size, module.type | (on ? 2U : 1U) << 16, block_size})
                : words_as_payload({module.bit, on ? module.bit : 0, on ? module.bit : 0});
        payload.resize(extensible_ ? 8 + block_size : sizeof(rkisp1_params_cfg));
        std::memcpy(payload.data() + (extensible_ ? 16 : module.offset), &config, sizeof config);
        return payload;
    }

    // Returns the errno.
    int send(const Payload& payload, u32 request = VIDIOC_QBUF) const {
        const std::span<u8> memory = nodes_.params.memory(0);
        std::ranges::copy(payload, memory.begin());
        v4l2_buffer buffer{0, nodes_.params.type(), static_cast<u32>(payload.size())};
        buffer.memory = USERPTR;
        buffer.m.userptr = address_of(memory.data());
        buffer.length = memory.size();
        return nodes_.params.call(request, buffer);
    }

    // Makes a frame with the parameters that have been sent.
    void finish_frame() {
        nodes_.stats.queue(0);
        image_ = nodes_.self.next();
        const Frame measured = nodes_.stats.dequeue();
        REQUIRE(measured.bytes.size() == sizeof statistics_);
        std::memcpy(&statistics_, measured.bytes.data(), sizeof statistics_);
        const Frame returned = nodes_.params.dequeue();
        for (const Frame* frame : {&std::as_const(image_), &measured, &returned}) {
            CHECK(frame->sequence == frames_);
            CHECK_FALSE(frame->flags & V4L2_BUF_FLAG_ERROR);
        }
        ++frames_;
    }

    void step(const Payload& payload) {
        REQUIRE(send(payload) == 0);
        finish_frame();
    }

    const rkisp1_stat_buffer& statistics() const { return statistics_; }

    void restart() {
        nodes_.self.stop();
        nodes_.self.start(4, DMABUF);
        frames_ = 0;
    }

    // Checks a pixel in the middle of the left half.
    void check_color(const Rgb& expected) const {
        const u8* pixel = &image_.bytes.at(4 * (30 * 80 + 20));
        CAPTURE(expected, +pixel[2], +pixel[1], +pixel[0]);
        for (int color = 0; color < 3; ++color)
            CHECK(std::abs(pixel[2 - color] - expected[color]) <= 1.5);
    }

private:
    std::string board() const {
        write_png(folder_ / "halves.png", 80, 60,
                  [](double x, double) { return x < 40 ? left_color : right_color; });
        return rk3399_with_sensor(
            "name: Sensor, type: sensor, format: SRGGB8_1X8/80x60, frame_interval: 30/1, image: " +
            folder_ / "halves.png");
    }

    TempFolder folder_;
    Rig rig_;
    Rkisp1Nodes nodes_;
    rkisp1_stat_buffer statistics_{};
    bool extensible_;
    Frame image_;
    u32 frames_ = 0;
};

rkisp1_cif_isp_hst_config histogram_of(u32 mode, rkisp1_cif_isp_window window, u8 step, u8 weight) {
    rkisp1_cif_isp_hst_config config{mode, step, window};
    std::ranges::fill(config.hist_weight, weight);
    return config;
}

}  // namespace

TEST_CASE("Each rkisp1 module acts from its frame on, until it is switched off", "[rkisp1]") {
    Rkisp1Stream stream(GENERATE("RK1P", "RK1E"));
    const auto check = [&](auto module, const auto& config, const Rgb& expected) {
        CAPTURE(module.type);
        stream.step(stream.with(module, config));
        stream.check_color(expected);
        stream.step(stream.nothing());
        stream.check_color(expected);
        stream.step(stream.with(module, config, false));
        stream.check_color(left_color);
    };
    check(bls, rkisp1_cif_isp_bls_config{.fixed_val = {16 * 20, 16 * 10, 16 * 10, 16 * 50}},
          {100, 70, 0});
    check(awb_gain, rkisp1_cif_isp_awb_gain_config{1023, 128, 512, 128}, {255, 40, 80});
    check(ctk,
          rkisp1_cif_isp_ctk_config{{{0, 0, 128}, {128, 128, 0}, {0x780, 256, 0}},
                                    {160, 0x1000 - 320, 0}},
          {50, 180, 40});

    rkisp1_cif_isp_goc_config falling{RKISP1_CIF_ISP_GOC_MODE_EQUIDISTANT};
    for (int i = 0; i <= 16; ++i) falling.gamma_y[i] = 1023 * (16 - i) / 16;
    check(goc, falling, {135, 175, 215});
    falling.mode =
        RKISP1_CIF_ISP_GOC_MODE_LOGARITHMIC;  // the colours are at points 11.75, 10 and 7
    check(goc, falling, {68, 96, 143});
    check(lsc, rkisp1_cif_isp_lsc_config{}, left_color);
}

TEST_CASE("A new rkisp1 stream starts with the driver's defaults", "[rkisp1]") {
    Rkisp1Stream stream("RK1P");
    stream.step(stream.with(awb_gain, {512, 256, 256, 256}));
    stream.check_color({240, 80, 40});
    stream.restart();
    stream.step(stream.nothing());
    stream.check_color(left_color);
    CHECK(stream.statistics().meas_type ==
          (RKISP1_CIF_ISP_STAT_AWB | RKISP1_CIF_ISP_STAT_AUTOEXP | RKISP1_CIF_ISP_STAT_HIST));
    CHECK(stream.statistics().params.awb.awb_mean[0].cnt == 80 * 60);
}

TEST_CASE("rkisp1 measures in its windows, after the gains", "[rkisp1]") {
    Rkisp1Stream stream(GENERATE("RK1P", "RK1E"));
    const rkisp1_cif_isp_stat& stats = stream.statistics().params;
    const auto white = [&] {
        const rkisp1_cif_isp_awb_meas& mean = stats.awb.awb_mean[0];
        return std::vector<u32>{mean.cnt, mean.mean_y_or_g, mean.mean_cb_or_b, mean.mean_cr_or_r};
    };
    const auto bins = [&] {
        std::map<int, u32> filled;
        for (int i = 0; i < RKISP1_CIF_ISP_HIST_BIN_N_MAX; ++i)
            if (stats.hist.hist_bins[i]) filled[i] = stats.hist.hist_bins[i];
        return filled;
    };
    constexpr rkisp1_cif_isp_window whole{0, 0, 80, 60};
    constexpr u32 ycbcr = RKISP1_CIF_ISP_AWB_MODE_YCBCR;

    stream.step(stream.with(awb_meas, {left_half, ycbcr}));
    CHECK(white() == std::vector<u32>{2400, 90, 105, 148});
    stream.step(stream.with(awb_meas, {.awb_wnd = whole, .awb_mode = ycbcr, .min_y = 70}));
    CHECK(white() == std::vector<u32>{2400, 90, 105, 148});
    stream.step(stream.with(
        awb_meas, {.awb_wnd = whole, .awb_mode = ycbcr, .max_y = 70, .enable_ymax_cmp = 1}));
    CHECK(white() == std::vector<u32>{2400, 63, 201, 109});
    stream.step(stream.with(awb_meas, {}, false));
    CHECK_FALSE(stream.statistics().meas_type & RKISP1_CIF_ISP_STAT_AWB);
    stream.step(stream.with(awb_meas, {right_half, RKISP1_CIF_ISP_AWB_MODE_RGB}));
    CHECK(white() == std::vector<u32>{2400, 40, 200, 20});

    stream.step(stream.with(aec, {RKISP1_CIF_ISP_EXP_MEASURING_MODE_0, 0, whole}));
    CHECK(std::vector<int>(stats.ae.exp_mean + 20, stats.ae.exp_mean + 26) ==
          std::vector{90, 90, 77, 63, 63, 0});
    stream.step(stream.with(aec, {RKISP1_CIF_ISP_EXP_MEASURING_MODE_1, 0, left_half}));
    CHECK(std::ranges::count(stats.ae.exp_mean, 80) == 25);

    stream.step(stream.with(
        hst, histogram_of(RKISP1_CIF_ISP_HISTOGRAM_MODE_RGB_COMBINED, left_half, 4, 16)));
    CHECK(bins() == std::map<int, u32>{{2, 150 * 16}, {5, 150 * 16}, {7, 150 * 16}});
    stream.step(stream.with(hst, {}, false));
    auto corner = histogram_of(RKISP1_CIF_ISP_HISTOGRAM_MODE_B_HISTOGRAM, whole, 4, 0);
    corner.hist_weight[4] = 2;
    stream.step(stream.with(hst, corner));
    CHECK(bins() == std::map<int, u32>{{12, 12 * 2}});

    stream.step(stream.with(awb_gain, {512, 256, 128, 256}));
    CHECK(white() == std::vector<u32>{2400, 40, 100, 40});
    CHECK(std::ranges::count(stats.ae.exp_mean, 113) == 25);
    CHECK(bins() == std::map<int, u32>{{6, 12 * 2}});
}

TEST_CASE("rkisp1 refuses malformed parameters, which then change nothing", "[rkisp1]") {
    const u32 request = GENERATE(VIDIOC_QBUF, VIDIOC_PREPARE_BUF);
    {
        const Rkisp1Stream fixed("RK1P");
        CHECK(fixed.send(Payload(sizeof(rkisp1_params_cfg) - 1), request) == EINVAL);
    }
    Rkisp1Stream stream("RK1E");
    constexpr u32 gains = 3, enable = 2 << 16, disable = 1 << 16;
    const std::map<std::string, std::vector<u32>> malformed{
        {"half a header", {1}},
        {"a later version", {2, 0}},
        {"less data than it says", {1, 16}},
        {"more data than it says", {1, 0, gains | enable, 16, 0, 0}},
        {"an unknown type", {1, 16, 20 | enable, 16, 0, 0}},
        {"a block past the end", {1, 8, gains | enable, 16}},
        {"a block of no size", {1, 16, gains | enable, 0, 0, 0}},
        {"a block of another type's size", {1, 24, gains | enable, 24, 0, 0, 0, 0}},
        {"both flags", {1, 16, gains | enable | disable, 16, 0, 0}},
        {"bytes after the last block", {1, 20, gains | enable, 16, 0, 0, 0}}};
    for (const auto& [fault, words] : malformed) {
        CAPTURE(fault);
        CHECK(stream.send(words_as_payload(words), request) == EINVAL);
    }
    // The black level of the i.MX8MP's compander is valid, and this revision ignores it.
    stream.step(words_as_payload({1, 24, 17 | enable, 24, 9999, 9999, 9999, 9999}));
    stream.check_color(left_color);
}

TEST_CASE("rkisp1 uses the parameters that it checked, and not later ones", "[rkisp1]") {
    Rkisp1Stream stream("RK1E");
    const Payload gains = stream.with(awb_gain, {512, 256, 256, 256});
    REQUIRE(stream.send(gains, VIDIOC_PREPARE_BUF) == 0);
    stream.step(Payload(gains.size(), 0xff));
    stream.check_color({240, 80, 40});
}

TEST_CASE("No values in its parameters keep rkisp1 from making frames", "[rkisp1]") {
    Rkisp1Stream stream("RK1P");
    std::mt19937 random(1);
    for (int round = 0; round < 60; ++round) {
        Payload payload = stream.nothing();
        // Small values make windows that overlap the frame.
        for (u8& byte : payload) byte = round == 0 ? 0xff : random() % 3 ? 0 : random();
        const u32 all_on[] = {~0U, ~0U, ~0U};
        std::memcpy(payload.data(), all_on, sizeof all_on);
        stream.step(payload);
        CHECK(stream.statistics().params.awb.awb_mean[0].cnt <= 80 * 60);
    }
}

}  // namespace subdevsim::test
