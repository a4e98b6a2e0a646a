#include <poll.h>

#include "tests/support/pisp_nodes.hpp"

namespace subdevsim::test {
namespace {

using Bytes3 = std::array<u8, 3>;

Bytes3 job_pixel(const PispBackEnd& back_end, size_t x = 32, size_t y = 16) {
    return value_in<Bytes3>(back_end.run(), y * 64 + x);
}

// Red rises by 4 from column to column, and blue by 8 from row to row.
void paint_slopes(const PispBackEnd& back_end) {
    const std::span<u8> bytes = back_end.input.memory(0);
    std::ranges::fill(bytes, 0);
    for (size_t y = 0; y < 32; ++y)
        for (size_t x = y % 2; x < 64; x += 2) bytes[y * 128 + 2 * x + 1] = y % 2 ? 8 * y : 4 * x;
}

}  // namespace

TEST_CASE("pispbe lays out its formats as the driver does", "[pisp]") {
    const Rig rig("rpi5");
    CHECK(rig.media(1).info().hw_revision == 0x2252701);
    const VideoNode node(rig.path("pispbe-output0", 1));
    CHECK(node.formats().size() == 49);
    CHECK(node.format() == "YU12/1920x1080");
    const auto stride_of = [&](const std::string& format) {
        node.set_format(format);
        return u32{node.raw_format().fmt.pix_mp.plane_fmt[0].bytesperline};
    };
    CHECK(stride_of("YU12/130x16") == 256);
    CHECK(stride_of("NV12/130x16") == 160);
    CHECK(stride_of("RGB3/130x16") == 416);
    CHECK(stride_of("PC1B/130x16") == 160);
    CHECK(stride_of("YM12/130x16") == 192);
    CHECK(node.plane_sizes() == std::vector<u32>{192 * 16, 192 * 4, 192 * 4});
    CHECK(node.set_format("MJPG/1x70000") == "YU12/16x65536");
    CHECK(node.call(VIDIOC_REQBUFS, v4l2_requestbuffers{1, node.type(), USERPTR}) == EINVAL);
    CHECK(VideoNode(rig.path("pispbe-config", 1)).plane_sizes() == std::vector<u32>{16720});
}

TEST_CASE("Each block of pispbe acts only while it is enabled", "[pisp]") {
    const Rig rig("rpi5");
    PispBackEnd back_end(rig);
    back_end.start();
    BackEndConfig& config = back_end.config;
    config.black_level = {{0x1000, 0x2000, 0x2000, 0x3000}, 0x800};
    config.gains = {2048, 1024, 512};
    config.shading = {32 * 4096 / 2 - 1, 0};
    for (u32 i = 0; i < config.shading.points.size(); ++i)
        config.shading.points[i] = 2U << 30 | 256 << 20 | 512 << 10 | (256 + i % 33 * 32 / 2);
    config.matrix = {{0, 1024, 0, 0, 0, 2048, 512, 0, 0}, 0, {0, 0, 0x1000 << 10}};
    config.saturation_shifts = {1, 0, 0};
    config.gamma.fill(0x8000);
    config.gamma[32] = config.gamma[33] = 0xc000;  // from 0x4000 to 0x4400
    config.conversions[1] = {{0, 0, 512, 0, 1024, 0, -1024, 0, 0}, 0, {0, 0, 0x8000 << 10}};

    const auto with = [&](u32 bayer, u32 rgb) {
        config.bayer_enabled = BackEndConfig::bayer_input | bayer;
        config.rgb_enabled = BackEndConfig::output_block << 1 | rgb;
        return job_pixel(back_end);
    };
    CHECK(with(0, 0) == Bytes3{64, 64, 64});
    CHECK(with(BackEndConfig::black_level_block, 0) == Bytes3{56, 40, 24});
    CHECK(with(BackEndConfig::gains_block, 0) == Bytes3{128, 64, 32});
    CHECK(with(BackEndConfig::shading_block, 0) == Bytes3{96, 128, 64});
    CHECK(with(0, BackEndConfig::matrix_block) == Bytes3{64, 128, 48});
    CHECK(with(0, BackEndConfig::saturation_block) == Bytes3{128, 64, 64});
    CHECK(std::abs(with(0, BackEndConfig::gamma_block)[0] - 192) <= 1);
    CHECK(with(0, BackEndConfig::conversion_block << 1) == Bytes3{32, 64, 64});
    config.outputs[1].limits = {{{0x5000, 0xffff}, {0, 0x3000}}};
    CHECK(with(0, 0) == Bytes3{80, 48, 48});
}

TEST_CASE("pispbe crops by its tiles, and scales and flips", "[pisp]") {
    const Rig rig("rpi5");
    PispBackEnd back_end(rig);
    back_end.start();
    paint_slopes(back_end);
    const auto check_pixel = [&](size_t x, size_t y, double column, double row) {
        const Bytes3 pixel = job_pixel(back_end, x, y);
        CHECK(std::abs(pixel[0] - 4 * column) <= 3);
        CHECK(std::abs(pixel[2] - 8 * row) <= 5);
    };
    check_pixel(10, 20, 10, 20);

    // Two tiles that overlap keep columns 16 to 47 of rows 8 to 23.
    auto& tiles = back_end.config.tiles;
    tiles[0].input = {0, 0, 40, 32};
    tiles[0].crop_top[1] = tiles[0].crop_bottom[1] = 8;
    tiles[1] = tiles[0];
    tiles[1].input.left = 24;
    tiles[0].crop_left[1] = tiles[1].crop_right[1] = 16;
    back_end.config.tile_count = 2;
    check_pixel(10, 20, 21, 18);
    back_end.config.outputs[1].transform = 3;
    check_pixel(63 - 10, 31 - 20, 21, 18);
}

TEST_CASE("pispbe stores its three channels as the job says", "[pisp]") {
    using enum ImageLayout::Flag;
    struct Case {
        std::string format;
        u32 flags;
        u32 stride;
        u32 chroma_stride;
        std::map<size_t, int> bytes;
    };
    const Case cases[] = {
        {"YU12", planar | sampling_420, 128, 64, {{63, 128}, {4096, 64}, {5120, 32}}},
        {"NV21", semi_planar | sampling_420 | swapped, 64, 64, {{2048, 64}, {3071, 32}}},
        {"YM24", planar, 64, 64, {{2047, 128}, {2048, 64}, {6143, 32}}},
        {"UYVY", sampling_422 | swapped, 128, 0, {{0, 64}, {1, 128}, {2, 32}, {3, 128}}},
        {"XB24", padded_to_32, 256, 0, {{0, 128}, {1, 64}, {2, 32}, {3, 255}}},
        {"RGB6", depth_16, 384, 0, {{1, 128}, {3, 64}, {5, 32}}}};
    const Rig rig("rpi5");
    for (const Case& each : cases) {
        CAPTURE(each.format);
        PispBackEnd back_end(rig);
        back_end.output.set_format(each.format + "/64x32");
        back_end.config.outputs[1].layout = {64, 32, three_channels | each.flags, each.stride,
                                             each.chroma_stride};
        back_end.config.bayer_enabled |= BackEndConfig::gains_block;
        back_end.config.gains = {2048, 1024, 512};
        back_end.start();
        const Frame frame = back_end.run();
        for (const auto& [offset, level] : each.bytes) CHECK(frame.bytes.at(offset) == level);
    }
}

TEST_CASE("A job of pispbe waits only for the nodes that it uses", "[pisp]") {
    const Rig rig("rpi5");
    PispBackEnd back_end(rig);
    VideoNode denoised(rig.path("pispbe-tdn_output", 1));
    denoised.set_format("RG16/64x32");
    start_empty(denoised);
    back_end.start();
    CHECK(back_end.run().sequence == 0);
    denoised.queue(0);
    CHECK(back_end.run().sequence == 1);
    CHECK(denoised.dequeue().sequence == 1);

    back_end.config.bayer_enabled |= BackEndConfig::tdn_output;
    back_end.input.queue(0);
    back_end.output.queue(0);
    REQUIRE(queue_config(back_end.jobs, back_end.config) == 0);
    // The driver has its own copy by now.
    std::ranges::fill(back_end.jobs.memory(0), 0xff);
    CHECK(back_end.output.poll_now(POLLIN) == 0);
    denoised.queue(0);
    CHECK(value_in<Bytes3>(back_end.output.dequeue()) == Bytes3{64, 64, 64});
    CHECK(denoised.dequeue().sequence == 2);
}

TEST_CASE("pispbe refuses or flags a bad job, and survives any", "[pisp]") {
    const Rig rig("rpi5");
    PispBackEnd back_end(rig);
    back_end.start();
    BackEndConfig& config = back_end.config;
    const BackEndConfig good = config;
    const auto refusal = [&] { return queue_config(back_end.jobs, std::exchange(config, good)); };
    config.rgb_enabled |= BackEndConfig::rgb_input;
    CHECK(refusal() == EIO);
    config.outputs[1].layout.stride = 193;
    CHECK(refusal() == EINVAL);
    config.outputs[1].layout.height = 33;
    CHECK(refusal() == EINVAL);

    const auto is_flagged = [&] {
        const u32 flags = back_end.run().flags;
        config = good;
        return (flags & V4L2_BUF_FLAG_ERROR) != 0;
    };
    config.input.height = 33;
    CHECK(is_flagged());
    config.outputs[1].layout.width = 65;
    CHECK(is_flagged());
    config.tiles[0].crop_left[1] = 64;
    CHECK(is_flagged());
    CHECK(!is_flagged());

    std::mt19937 random(1);
    for (int round = 0; round < 40; ++round) {
        for (u8& byte : std::span(reinterpret_cast<u8*>(&config), sizeof config)) byte = random();
        config.bayer_enabled = (config.bayer_enabled & 0xff0406) | BackEndConfig::bayer_input;
        config.rgb_enabled = (config.rgb_enabled & 0xfffe) | good.rgb_enabled;
        config.input = good.input;
        config.outputs[1].layout = good.outputs[1].layout;
        config.tile_count %= 70;
        CHECK(back_end.run().bytes.size() == 192 * 32);
    }
}

}  // namespace subdevsim::test
