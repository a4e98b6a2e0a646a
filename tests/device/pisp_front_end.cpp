#include <poll.h>

#include <numeric>

#include "tests/support/pisp_nodes.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {
namespace {

using uapi::pisp::Statistics;

// Makes the calls of upstream's handler on `rpi5`, and those of Raspberry Pi's on the other board.
struct PispFrontEnd {
    PispFrontEnd(const Rig& rig, bool downstream, const std::string& sensor_name = "imx219 11-0010",
                 const std::string& mode = "SRGGB10_1X10/640x480")
        : prefix(downstream ? "rp1-cfe-fe_" : "rp1-cfe-fe-"),
          sensor(rig.subdev(sensor_name)),
          image(rig.path(prefix + "image0")),
          statistics(rig.path(prefix + "stats")),
          configs(rig.path(prefix + "config")) {
        const u32 source = downstream ? 4 : 1;
        const MediaNode media = rig.media();
        const auto link = [&](const std::string& from, const std::string& to, u32 flags) {
            REQUIRE(media.setup_link(from, to, flags) == 0);
        };
        link(fmt::format("csi2:{}", source), "pisp-fe:0", MEDIA_LNK_FL_ENABLED);
        link(prefix + "config:0", "pisp-fe:1", MEDIA_LNK_FL_ENABLED);
        link("pisp-fe:2", prefix + "image0:0", MEDIA_LNK_FL_ENABLED);
        link("pisp-fe:3", prefix + "image1:0", 0);
        link("pisp-fe:4", prefix + "stats:0", MEDIA_LNK_FL_ENABLED);

        sensor.set_format({0}, mode);
        v4l2_mbus_framefmt format = sensor.raw_format({0});
        const SubdevNode csi2 = rig.subdev("csi2");
        csi2.set_raw_format({0}, format);
        format.code = MEDIA_BUS_FMT_SRGGB16_1X16;
        rig.subdev("pisp-fe").set_raw_format({0}, format);
        csi2.set_raw_format({source}, format);
        image.set_format(fmt::format("RG16/{}x{}", format.width, format.height));

        config.enabled = FrontEndConfig::input_block | FrontEndConfig::output_block;
        config.streaming = 1;
        config.input = config.branches[0].output = {
            static_cast<u16>(format.width), static_cast<u16>(format.height), ImageLayout::depth_16,
            image.raw_format().fmt.pix.bytesperline};
    }

    // Red is 0x4000, green 0x8000 and blue 0x2000.
    void show_solid_color() const {
        const std::pair<u32, s32> values[] = {{V4L2_CID_TEST_PATTERN, 2},
                                              {V4L2_CID_TEST_PATTERN_RED, 256},
                                              {V4L2_CID_TEST_PATTERN_GREENR, 512},
                                              {V4L2_CID_TEST_PATTERN_GREENB, 512},
                                              {V4L2_CID_TEST_PATTERN_BLUE, 128}};
        for (const auto& [id, value] : values) sensor.ask(VIDIOC_S_CTRL, v4l2_control{id, value});
    }

    void start() {
        for (VideoNode* node : {&image, &configs, &statistics}) start_empty(*node);
    }

    std::pair<Frame, Statistics> run() const {
        image.queue(0);
        statistics.queue(0);
        REQUIRE(queue_config(configs, config) == 0);
        const Frame frame = image.dequeue();
        // libcamera stalls if the configuration comes back last.
        CHECK((configs.buffer_flags(0) & V4L2_BUF_FLAG_DONE) != 0);
        const Frame measured = statistics.dequeue();
        CHECK(measured.sequence == frame.sequence);
        CHECK(configs.dequeue().sequence == frame.sequence);
        return {frame, value_in<Statistics>(measured)};
    }

    std::string prefix;
    SubdevNode sensor;
    VideoNode image, statistics, configs;
    FrontEndConfig config{};
};

}  // namespace

TEST_CASE("Raw frames go compressed from rp1-cfe to pispbe, on both graphs", "[pisp]") {
    const bool downstream = GENERATE(false, true);
    const Rig rig(Words{downstream ? "rpi5-downstream" : "rpi5"}, free_clock);
    CHECK(rig.media().info().hw_revision == 0x114666);
    PispFrontEnd front_end(rig, downstream);
    front_end.show_solid_color();
    front_end.image.set_format("PC1R/640x480");
    front_end.config.enabled |= FrontEndConfig::compression_block;
    front_end.config.branches[0].compression = {2048, 0, 1};
    front_end.config.branches[0].output = {640, 480, ImageLayout::compression_1, 640};
    front_end.image.ask(VIDIOC_SUBSCRIBE_EVENT, v4l2_event_subscription{V4L2_EVENT_FRAME_SYNC});
    front_end.start();
    const Frame raw = front_end.run().first;
    CHECK(raw.sequence == 0);
    CHECK(front_end.image.ask(VIDIOC_DQEVENT, v4l2_event{}).type == V4L2_EVENT_FRAME_SYNC);
    // Four equal samples of (0x4000 - 2048) / 64, in quantisation mode 1.
    CHECK(value_in<u32>(raw) == (1U | 224 << 2 | 64 << 11 | 64 << 18 | 64U << 25));

    PispBackEnd back_end(rig);
    back_end.input.set_format("PC1R/640x480");
    back_end.config.bayer_enabled |= BackEndConfig::decompression_block;
    back_end.config.decompression = {2048, 0, 1};
    back_end.config.input = front_end.config.branches[0].output;
    back_end.start();
    std::ranges::copy(raw.bytes, back_end.input.memory(0).begin());
    CHECK(value_in<std::array<u8, 3>>(back_end.run()) == std::array<u8, 3>{64, 128, 32});
}

TEST_CASE("pisp-fe measures its windows, and keeps blocks that have not changed", "[pisp]") {
    const Rig rig(Words{"rpi5"}, free_clock);
    PispFrontEnd front_end(rig, false);
    front_end.show_solid_color();
    FrontEndConfig& config = front_end.config;
    config.enabled |= FrontEndConfig::alignment_block | FrontEndConfig::black_level_block |
                      FrontEndConfig::luminance_block | FrontEndConfig::agc_block |
                      FrontEndConfig::awb_block;
    config.changed = config.enabled;
    config.changed_extras = FrontEndConfig::regions_changed;
    config.alignment = {{0x1000, 0x800, 0x800, 0x800}, 0x800};
    config.black_level = {{0x800, 0x800, 0x800, 0x800}};
    config.luminance = {{1024, 512, 0}};
    config.awb = {{0, 0, 8, 4}, 1, {}, {{{0, 0xffff}, {0, 0xffff}, {0, 0xffff}}}};
    config.agc = {.first_zone = {0, 0, 4, 4}, .weights = {0x32}, .first_row = {0, 0, 10, 2}};
    config.regions[0] = {630, 0, 100, 2};
    front_end.start();

    const auto [frame, measured] = front_end.run();
    CHECK(value_in<u16>(frame) == 0x3800);
    CHECK(measured.awb_zones[1023].counted == 8);
    CHECK(measured.awb_zones[1023].sums == std::array<u32, 3>{4 * 0x3000, 4 * 0x7800, 4 * 0x1800});
    constexpr u32 luminance = 0x3000 + 0x7800 / 2;
    CHECK(measured.histogram[luminance / 64] == 4 * (2 + 3));
    CHECK(std::reduce(measured.histogram.begin(), measured.histogram.end()) == 4 * (2 + 3));
    CHECK(measured.row_sums[239] == 5 * luminance);
    CHECK(measured.row_sums[240] == 0);
    CHECK(measured.agc_regions[0].counted == 5);
    CHECK(measured.agc_regions[0].sum == 5 * luminance);

    config.changed = 0;
    config.awb.limits[1][1] = 0x7000;
    CHECK(front_end.run().second.awb_zones[0].counted == 8);
    config.changed = FrontEndConfig::awb_block;
    CHECK(front_end.run().second.awb_zones[0].counted == 0);
}

TEST_CASE("rp1-cfe gives a frame to all linked nodes, or to none", "[pisp]") {
    const Rig rig(Words{"rpi5"}, free_clock);
    PispFrontEnd front_end(rig, false);
    front_end.start();
    front_end.run();
    front_end.image.queue(0);
    front_end.statistics.queue(0);
    front_end.image.ask(VIDIOC_SUBSCRIBE_EVENT, v4l2_event_subscription{V4L2_EVENT_FRAME_SYNC});
    for (int frame = 0; frame < 2; ++frame) front_end.image.ask(VIDIOC_DQEVENT, v4l2_event{});
    CHECK(front_end.image.poll_now(POLLIN) == 0);
    REQUIRE(queue_config(front_end.configs, front_end.config) == 0);
    const u32 sequence = front_end.image.dequeue().sequence;
    CHECK(sequence > 2);
    CHECK(front_end.statistics.dequeue().sequence == sequence);
}

TEST_CASE("rp1-cfe refuses bad links, formats, routes and configurations", "[pisp]") {
    const Rig rig(Words{"rpi5"}, free_clock);
    CHECK(rig.subdev("csi2").set_routes("0/0->1/1") == EINVAL);
    VideoNode unlinked(rig.path("rp1-cfe-fe-image1"));
    start_empty(unlinked);
    CHECK(unlinked.call_on_buffer(VIDIOC_QBUF) == EINVAL);

    PispFrontEnd front_end(rig, false);
    CHECK(front_end.image.set_format("pRAA/642x3") == "RG16/644x16");
    start_empty(front_end.image);
    CHECK(front_end.image.call_on_buffer(VIDIOC_QBUF) == EINVAL);
    front_end.image.stream_off();
    front_end.image.allocate(0, DMABUF);
    front_end.image.set_format("RG16/640x480");
    front_end.start();

    FrontEndConfig& config = front_end.config;
    const FrontEndConfig good = config;
    const auto refusal = [&] {
        return queue_config(front_end.configs, std::exchange(config, good));
    };
    config.streaming = 0;
    CHECK(refusal() == EINVAL);
    config.branches[0].output.height = 481;
    CHECK(refusal() == EINVAL);
    config.branches[0].output.stride = 1296;
    CHECK(refusal() == EINVAL);
    config.enabled |= FrontEndConfig::crop_block;
    CHECK(refusal() == EINVAL);
    config.enabled |= FrontEndConfig::compression_block << 4;
    CHECK(refusal() == EINVAL);
    config.enabled |= FrontEndConfig::statistics_crop_block;
    CHECK(refusal() == EINVAL);

    std::mt19937 random(1);
    for (int round = 0; round < 20; ++round) {
        for (u8& byte : std::span(reinterpret_cast<u8*>(&config), sizeof config))
            byte = random() >> (round % 2 ? 24 : 30);
        config.enabled = good.enabled | (random() & 0x1fde);
        config.changed = ~0U;
        config.streaming = 1;
        config.input = config.branches[0].output = good.input;
        CHECK((front_end.run().first.flags & V4L2_BUF_FLAG_ERROR) == 0);
    }
}

TEST_CASE("Embedded data comes with each frame, on both graphs", "[pisp]") {
    const bool downstream = GENERATE(false, true);
    const Rig rig(Words{downstream ? "rpi5-downstream:imx477" : "rpi5:imx477"}, free_clock);
    const SubdevNode csi2 = rig.subdev("csi2");
    if (!downstream) REQUIRE(csi2.set_routes("0/0->1/0 0/1->2/0") == 0);
    PispFrontEnd front_end(rig, downstream, "imx477 11-001a", "SRGGB10_1X10/1332x990");
    front_end.sensor.ask(VIDIOC_S_CTRL, v4l2_control{V4L2_CID_EXPOSURE, 0x321});

    const At sink = downstream ? At{1} : At{0, 1};
    const v4l2_mbus_framefmt bus = csi2.set_raw_format(sink, front_end.sensor.raw_format(sink));
    const std::string name = downstream ? "rp1-cfe-embedded" : "rp1-cfe-csi2-ch1";
    REQUIRE(rig.media().setup_link(downstream ? "csi2:5" : "csi2:2", name + ":0",
                                   MEDIA_LNK_FL_ENABLED) == 0);
    VideoNode embedded(rig.path(name));
    const uapi::MetaFormat meta{fourcc_of(downstream ? "SENS" : "MC1A"), bus.width * bus.height,
                                bus.width, bus.height};
    v4l2_format format{embedded.type()};
    std::memcpy(&format.fmt, &meta, sizeof meta);
    embedded.ask(VIDIOC_S_FMT, format);
    embedded.start(2, DMABUF);
    front_end.start();
    const u32 sequence = front_end.run().first.sequence;

    const Frame data = embedded.dequeue();
    CHECK(data.sequence == sequence);
    CHECK(data.bytes.size() == (downstream ? 16384 : 2 * 1665));
    // The frame's number and the exposure, with a byte of padding after every four.
    CHECK(value_in<std::array<u8, 18>>(data) ==
          std::array<u8, 18>{0x0a, 0xaa, 0x00, 0xa5, 0x55, 0x05, 0x5a, 0x00, 0xaa, 0x55, 0x02, 0xa5,
                             0x02, 0x5a, 0x55, 0x03, 0x5a, 0x21});
}

TEST_CASE("A channel of rp1-cfe captures by itself, through the lens", "[pisp]") {
    const Rig rig(Words{"rpi5"}, free_clock + Words{"--scene", "pattern=grey"});
    rig.subdev("imx219 11-0010").set_format({0}, "SRGGB10_1X10/1640x1232");
    rig.subdev("csi2").set_format({0}, "SRGGB10_1X10/1640x1232");
    CHECK(rig.subdev("csi2").set_format({1}, "SRGGB16_1X16/2x2") == "SRGGB16_1X16/1640x1232");
    REQUIRE(rig.media().setup_link("csi2:1", "rp1-cfe-csi2-ch0:0", MEDIA_LNK_FL_ENABLED) == 0);
    VideoNode channel(rig.path("rp1-cfe-csi2-ch0"));
    channel.set_format("RG16/1640x1232");
    channel.start(2, DMABUF);
    const Frame frame = channel.dequeue();
    const auto green_at = [&](size_t x, size_t y) {
        return value_in<u16>(frame, y * 1640 + x + 1) - 4096.0;
    };
    CHECK(std::abs(green_at(0, 0) / green_at(820, 616) - 0.31) <= 0.02);
}

}  // namespace subdevsim::test
