// The ImgU of the `ipu3` board, through its ioctls.
#include <poll.h>

#include "tests/support/imgu_pipe.hpp"
#include "tests/support/raster.hpp"

namespace subdevsim::test {
namespace {

namespace imgu = uapi::ipu3;

// The 10-bit red, green and blue at a place of the input.
using RawScene = std::function<std::array<u32, 3>(u32 x, u32 y)>;

RawScene plain_raw(u32 red, u32 green, u32 blue) {
    return [=](u32 /*x*/, u32 /*y*/) { return std::array{red, green, blue}; };
}

// With these, the ImgU only demosaics, and measures 18x16 cells of 8x8 pixels.
imgu::Parameters plain_parameters() {
    imgu::Parameters plain{};
    plain.use_accelerators =
        imgu::use_noise_reduction | imgu::use_matrix | imgu::use_gamma | imgu::use_awb;
    plain.use_memories = imgu::use_black_level;
    for (size_t color = 0; color < 3; ++color) plain.matrix[color].weights[color] = 8191;
    plain.awb = {8191,
                 8191,
                 8191,
                 8191 | imgu::awb_enable | imgu::awb_includes_saturated,
                 {18, 16, imgu::Grid::cell_size_of(3, 3)}};
    return plain;
}

struct ImguJobs : ImguPipe {
    using ImguPipe::ImguPipe;

    void set_up(const std::string& in = "192x128", const std::string& feeder = "192x128",
                const std::string& downscaled = "192x128", const std::string& corrected = "192x128",
                const std::string& out = "192x128") const {
        link_all();
        set_stages(feeder, downscaled, corrected);
        input.set_format("ip3r/" + in);
        output.set_format("NV12/" + out);
        viewfinder.set_format("NV12/64x64");
    }

    void draw(const RawScene& scene) const {
        const v4l2_pix_format_mplane format = input.raw_format().fmt.pix_mp;
        std::ranges::fill(input.memory(0), 0);
        for (u32 y = 0; y < format.height; ++y) {
            u8* line = &input.memory(0)[size_t{y} * format.plane_fmt[0].bytesperline];
            for (u32 x = 0; x < format.width; ++x) {
                const size_t bit = ipu3_first_bit(x);
                const u32 shifted = scene(x, y)[x % 2 + y % 2] << bit % 8;
                line[bit / 8] |= shifted;
                line[bit / 8 + 1] |= shifted >> 8;
            }
        }
    }

    // Says whether the parameters were taken.
    bool run(const imgu::Parameters& given) {
        std::memcpy(parameters.memory(0).data(), &given, sizeof given);
        for (const VideoNode* node : nodes()) node->queue(0);
        main = output.dequeue();
        preview = viewfinder.dequeue();
        const Frame measured = statistics.dequeue();
        REQUIRE(measured.bytes.size() == sizeof *stats);
        std::memcpy(stats.get(), measured.bytes.data(), sizeof *stats);
        input.dequeue();
        return !(parameters.dequeue().flags & V4L2_BUF_FLAG_ERROR);
    }

    void check_color(Rgb expected) const {
        const auto flat_color = [=](double /*x*/, double /*y*/) { return expected; };
        CAPTURE(expected);
        CHECK(Raster(output.format(), main.bytes).distance_to(flat_color, 1) < 4);
        CHECK(Raster(viewfinder.format(), preview.bytes).distance_to(flat_color, 1) < 4);
    }

    // Its means in the hardware's order, and its saturated share.
    std::array<int, 5> cell(size_t index) const {
        const auto& [means, saturated_share, padding] = stats->cells.at(index);
        return {means.green_red, means.red, means.blue, means.green_blue, saturated_share};
    }

    Frame main, preview;
    std::unique_ptr<imgu::Statistics> stats = std::make_unique<imgu::Statistics>();
};

}  // namespace

TEST_CASE("Each block of the ImgU changes the pixels, and stays until it is used again", "[ipu3]") {
    const Rig rig("ipu3");
    ImguJobs pipe(rig);
    pipe.set_up();
    pipe.start();
    pipe.draw(plain_raw(200, 400, 600));
    // The driver's own matrix is in force at first.
    REQUIRE(pipe.run({}));
    pipe.check_color({47, 110, 198});
    CHECK(pipe.main.sequence == 1);
    REQUIRE(pipe.run(plain_parameters()));
    pipe.check_color({50, 100, 150});

    // Each buffer from here on has all the values so far, but uses only one block.
    imgu::Parameters next{};
    next.black_level = {80, 40, 120, 80};
    next.gains = {0, 8192, 4096, 0};
    next.matrix = {{{{0, 0, 8192}, 0}, {{4096, 4096, 0}, 1024}, {{8192, 0, 0}, -512}}};
    next.gamma.control = imgu::gamma_enable;
    for (size_t i = 0; i < 256; ++i) next.gamma.table[i] = 8191 - 32 * i;
    REQUIRE(pipe.run(next));
    pipe.check_color({50, 100, 150});

    next.use_memories = imgu::use_black_level;
    REQUIRE(pipe.run(next));
    pipe.check_color({40, 80, 120});
    next.use_memories = 0;
    const std::pair<u32, Rgb> steps[] = {{imgu::use_noise_reduction, {80, 80, 180}},
                                         {imgu::use_matrix, {180, 112, 64}},
                                         {imgu::use_gamma, {76, 144, 192}}};
    for (const auto& [block, color] : steps) {
        next.use_accelerators = block;
        REQUIRE(pipe.run(next));
        pipe.check_color(color);
    }

    for (VideoNode* node : pipe.nodes()) node->stream_off();
    for (VideoNode* node : pipe.nodes()) REQUIRE(node->stream_on() == 0);
    REQUIRE(pipe.run({}));
    pipe.check_color({47, 110, 198});
}

TEST_CASE("The ImgU crops and scales around the middle", "[ipu3]") {
    const Rig rig("ipu3");
    ImguJobs pipe(rig, 1);
    pipe.set_up("448x320", "384x288", "192x144", "160x128", "128x96");
    pipe.start();
    pipe.draw([](u32 x, u32 y) { return std::array{2 * x, 400U, 3 * y}; });
    REQUIRE(pipe.run(plain_parameters()));
    const auto ramps = [](double scale, double middle_x, double middle_y) {
        return [=](double x, double y) {
            return Rgb{(224 + (x - middle_x) * scale) / 2, 100,
                       (160 + (y - middle_y) * scale) * 0.75};
        };
    };
    CHECK(Raster("NV12/128x96", pipe.main.bytes).distance_to(ramps(2, 64, 48), 2) < 7);
    CHECK(Raster("NV12/64x64", pipe.preview.bytes).distance_to(ramps(4, 32, 32), 2) < 9);
    // The grid begins at the corner of the down-scaled frame, which is (32,16) of the input.
    CHECK(std::abs(pipe.cell(0)[1] - (32 + 8) / 2) <= 1);
    CHECK(std::abs(pipe.cell(0)[2] - (16 + 8) * 3 / 4) <= 2);
}

TEST_CASE("The ImgU's grid is measured after the black level, and before the gains", "[ipu3]") {
    using Cell = std::array<int, 5>;
    const Rig rig("ipu3");
    ImguJobs pipe(rig);
    pipe.set_up();
    pipe.start();
    // The bright part begins in the middle of the third column of cells.
    pipe.draw([](u32 x, u32 y) { return std::array{x < 36 ? 264U : 964U, 464 + y / 8 * 4, 664U}; });
    imgu::Parameters given = plain_parameters();
    given.black_level = {64, 64, 64, 64};
    given.gains = {8192, 8192, 8192, 8192};
    given.awb.red_limit = 6000;
    given.awb.grid.x_start = 16;
    REQUIRE(pipe.run(given));
    CHECK(pipe.stats->has_awb == 1);
    CHECK(pipe.cell(1) == Cell{100, 50, 150, 100, 0});
    CHECK(pipe.cell(2) == Cell{100, 137, 150, 100, 127});
    CHECK(pipe.cell(17) == Cell{100, 225, 150, 100, 255});
    CHECK(pipe.cell(18) == Cell{});
    CHECK(pipe.cell(15 * 20) == Cell{115, 50, 150, 115, 0});
    CHECK(pipe.cell(16 * 20) == Cell{});

    given.awb.blue_limit_and_flags = 8191 | imgu::awb_enable;
    REQUIRE(pipe.run(given));
    CHECK(pipe.cell(2) == Cell{100, 50, 150, 100, 127});
    given.awb.blue_limit_and_flags = 8191;
    REQUIRE(pipe.run(given));
    CHECK(pipe.stats->has_awb == 0);
}

TEST_CASE("Bad parameters come back with an error, and change nothing", "[ipu3]") {
    const Rig rig("ipu3");
    ImguJobs pipe(rig);
    pipe.set_up();
    pipe.start();
    pipe.draw(plain_raw(200, 400, 600));
    REQUIRE(pipe.run(plain_parameters()));

    using Spoil = void (*)(imgu::Parameters&);
    const Spoil spoilers[] = {
        [](imgu::Parameters& bad) { bad.awb.grid.columns = 0; },
        [](imgu::Parameters& bad) { bad.awb.grid.rows = 17; },
        [](imgu::Parameters& bad) { bad.awb.grid.y_start = 2; },
        [](imgu::Parameters& bad) { bad.use_accelerators |= imgu::use_focus; },
        [](imgu::Parameters& bad) { bad.use_accelerators |= imgu::use_awb_filter; },
        [](imgu::Parameters& bad) { bad.use_accelerators |= imgu::use_shading; },
        [](imgu::Parameters& bad) { bad.use_accelerators |= imgu::use_defect_correction; }};
    for (const Spoil spoil : spoilers) {
        imgu::Parameters bad = plain_parameters();
        bad.gains.red = 8192;
        spoil(bad);
        CHECK(!pipe.run(bad));
        pipe.check_color({50, 100, 150});
    }

    v4l2_buffer too_short{.type = pipe.parameters.type(), .bytesused = 100, .memory = USERPTR};
    std::ranges::fill(pipe.parameters.memory(0), 0);
    too_short.m.userptr = address_of(pipe.parameters.memory(0).data());
    too_short.length = sizeof(imgu::Parameters);
    pipe.parameters.ask(VIDIOC_QBUF, too_short);
    pipe.input.queue(0);
    CHECK(pipe.parameters.dequeue().flags & V4L2_BUF_FLAG_ERROR);
    pipe.input.dequeue();

    // Any values at all, with a grid that is just low enough to be taken.
    std::mt19937 random(1);
    for (int round = 0; round < 20; ++round) {
        imgu::Parameters noise;
        std::generate_n(reinterpret_cast<u8*>(&noise), sizeof noise, std::ref(random));
        noise.use_accelerators = plain_parameters().use_accelerators;
        noise.awb.grid.columns |= 1;
        noise.awb.grid.y_start = 0;
        noise.awb.grid.rows = std::min(128 >> noise.awb.grid.cell_height_log2(), 68);
        if (round % 2) noise.awb.grid.x_start = 0;
        CHECK(pipe.run(noise));
    }
    REQUIRE(pipe.run(plain_parameters()));
    pipe.check_color({50, 100, 150});
}

TEST_CASE("The ImgU runs while every linked node of both pipes streams", "[ipu3]") {
    const Rig rig("ipu3");
    ImguJobs first(rig);
    ImguJobs second(rig, 1);
    CHECK(first.viewfinder.try_to_start() == EINVAL);
    CHECK(first.input.try_to_start() == EINVAL);
    CHECK(first.output.try_to_start() == 0);

    first.set_up();
    second.set_up();
    first.start();
    first.input.queue(0);
    CHECK_THAT(rig.tell({"explain"}),
               Has("no frames: \"ipu3-imgu 1 input\" is linked, but is not streaming"));
    CHECK(first.input.poll_now(POLLOUT) == 0);
    v4l2_control still_mode{imgu::cid_pipe_mode, 1};
    CHECK(first.subdev.call(VIDIOC_S_CTRL, still_mode) == 0);

    // An input is all that a job needs, and the frames that found no buffer are not counted.
    second.start();
    first.input.dequeue();
    CHECK(first.subdev.call(VIDIOC_S_CTRL, still_mode) == EBUSY);
    REQUIRE(first.run({}));
    CHECK(first.main.sequence == 1);

    second.statistics.stream_off();
    CHECK(first.subdev.call(VIDIOC_S_CTRL, still_mode) == 0);
    CHECK_THAT(rig.tell({"explain"}), Has("\"ipu3-imgu 1 3a stat\" is linked, but is not"));
}

TEST_CASE("With sizes that its firmware cannot do, the ImgU starts and stays idle", "[ipu3]") {
    Rig rig("ipu3");
    ImguJobs pipe(rig);
    const auto check_idle = [&](const std::string& reason) {
        pipe.start();
        pipe.input.queue(0);
        CHECK_THAT(rig.tell({"explain"}), Has(reason));
        CHECK_THAT(rig.daemon().err(), Has(reason));
        CHECK(pipe.input.poll_now(POLLOUT) == 0);
        for (VideoNode* node : pipe.nodes()) node->stop();
    };
    pipe.set_up("192x128", "192x128", "192x128", "128x128");
    check_idle("the output, 192x128, is larger than the format of pad 0, 128x128");
    pipe.set_up("192x128", "192x64");
    check_idle("the crop, 192x64, is not 1 to 4 times as high as the compose, 192x128");

    // The driver does not look at widths, or at how large the input is.
    pipe.set_up("192x128", "2000000000x2000000000", "2000000000x2000000000");
    pipe.start();
    pipe.draw(plain_raw(200, 400, 600));
    REQUIRE(pipe.run(plain_parameters()));
    pipe.check_color({50, 100, 150});
}

TEST_CASE("The ImgU has its driver's formats, and S_FMT rounds its rectangles", "[ipu3]") {
    const Rig rig("ipu3");
    const ImguPipe pipe(rig);
    CHECK(pipe.input.formats(MEDIA_BUS_FMT_FIXED) == Words{"ip3G", "ip3b", "ip3g", "ip3r"});
    CHECK(pipe.output.formats() == Words{"NV12"});
    CHECK(pipe.parameters.plane_sizes() == std::vector<u32>{39328});
    CHECK(pipe.statistics.plane_sizes() == std::vector<u32>{125664});
    CHECK(pipe.subdev.call(VIDIOC_SUBDEV_ENUM_MBUS_CODE, uapi::SubdevCodeEnum{}) == ENOTTY);
    CHECK(pipe.subdev.selection({0}, CROP) == "(0,0)/0x0");
    CHECK(pipe.output.call(VIDIOC_TRY_FMT, pipe.output.raw_format()) == 0);
    CHECK(pipe.output.call(VIDIOC_S_FMT, pipe.output.raw_format()) == EINVAL);

    pipe.link_all();
    pipe.subdev.set_selection({0}, CROP, "(10,10)/301x201");
    CHECK(pipe.input.set_format("YUYV/9999x1") == "ip3G/4224x32");
    CHECK(pipe.input.plane_sizes() == std::vector<u32>{85 * 64 * 32});
    CHECK(pipe.subdev.selection({0}, CROP) == "(0,0)/302x201");
    CHECK(pipe.subdev.selection({0}, COMPOSE) == "(0,0)/1920x1080");
    CHECK(pipe.output.set_format("NV12/99x99") == "NV12/104x100");
    CHECK(pipe.viewfinder.set_format("NV12/99x97") == "NV12/100x98");
    CHECK(pipe.viewfinder.plane_sizes() == std::vector<u32>{128 * 98 * 3 / 2});
}

}  // namespace subdevsim::test
