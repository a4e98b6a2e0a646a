// What scenes show: the ball, the stamp and the light.
#include <cmath>

#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/draft_boards.hpp"
#include "tests/support/scene_boards.hpp"
#include "tests/support/stamp.hpp"

namespace subdevsim::test {

namespace {

using Spot = std::pair<long, long>;

Words with_scene(const std::string& spec) {
    return free_clock + Words{"--scene", spec};
}

std::string small_raw_vimc() {
    const std::string board = resized_board("vimc", "640x480", "160x96");
    return replaced(replaced(board, "}\n    format: RGB888_1X24/160x96",
                             "}\n    format: SRGGB8_1X8/160x96 colorspace:srgb"),
                    "format: RGB3/", "format: RGGB/");
}

// The middle of all that is orange in a frame of rgb_camera().
Spot ball_in(const Frame& frame) {
    double x = 0;
    double y = 0;
    int count = 0;
    for (int pixel = 0; pixel < 160 * 96; ++pixel) {
        if (frame.bytes[size_t{3} * pixel] != 0xff) continue;
        const auto [row, column] = std::div(pixel, 160);
        x += column + 0.5;
        y += row + 0.5;
        ++count;
    }
    CHECK(std::abs(count - 3.14 * 8 * 8) < 12);
    return {std::lround(x / count), std::lround(y / count)};
}

std::optional<u32> stamp_of(const VideoNode& node, const Frame& frame) {
    const v4l2_pix_format format = node.raw_format().fmt.pix;
    const size_t pixel_bytes = format.bytesperline / format.width;
    return read_stamp(
        static_cast<int>(format.width), static_cast<int>(format.height), [&](int x, int y) {
            return frame.bytes.at(size_t{format.bytesperline} * y + pixel_bytes * (x + 1) - 1);
        });
}

// Red, green and blue above the black level, in a frame of raw_camera().
Rgb raw_signal(const Rig& rig) {
    const Raster frame = first_frame(rig);
    return {frame.level(0, 0) - 64.0, frame.level(1, 0) - 64.0, frame.level(1, 1) - 64.0};
}

void check_cast(const Rig& rig, int kelvin, double red, double blue) {
    rig.tell({"scene", fmt::format("temperature={}", kelvin)});
    const Rgb signal = raw_signal(rig);
    CAPTURE(kelvin, signal);
    CHECK(std::abs(signal[0] / signal[1] - red) < 0.01);
    CHECK(std::abs(signal[2] / signal[1] - blue) < 0.01);
}

}  // namespace

TEST_CASE("The ball moves with the stream's time, from each STREAMON", "[scene]") {
    const Rig rig({rgb_camera()}, with_scene("pattern=ball"));
    VideoNode capture(rig.path("Capture"));
    const auto spots = [&](int count) {
        std::vector<Spot> seen(count);
        capture.start();
        for (Spot& spot : seen) spot = ball_in(capture.next());
        capture.stop();
        return seen;
    };
    const std::vector<Spot> slow = spots(21);
    CHECK(slow[0] == Spot{80, 48});
    CHECK(slow[10].first == 152);
    CHECK(slow[13].second == 48);
    CHECK(slow[20].first == 80);

    rig.subdev("Sensor").set_interval({0}, {1, 20});
    const std::vector<Spot> fast = spots(21);
    for (size_t n = 0; n <= 10; ++n) CHECK(fast[2 * n] == slow[n]);
}

TEST_CASE("Redrawn bands give the bytes that a whole frame would", "[scene]") {
    const std::string fourcc = GENERATE("YUYV", "NV12", "YU12");
    CAPTURE(fourcc);
    const auto frames = [&](const std::string& controls) {
        const Rig rig({camera_board("type: sensor, format: YUYV8_1X16/160x96, frame_interval: 1/7, "
                                    "pattern: ball, light: 60, controls: [" +
                                        controls + "]",
                                    fourcc + "/160x96, formats: [{fourcc: " + fourcc +
                                        ", codes: [YUYV8_1X16]}]")},
                      free_clock);
        VideoNode capture(rig.path("Capture"));
        capture.start();
        std::vector<std::vector<u8>> all(8);
        for (auto& bytes : all) bytes = capture.next().bytes;
        return all;
    };
    // A flip takes the whole frame. The flipped luma has the same rows in the other order.
    const auto banded = frames("");
    const auto whole = frames("{name: vertical_flip, default: 1}");
    for (size_t n = 0; n < banded.size(); ++n) {
        const std::ptrdiff_t stride = fourcc == "YUYV" ? 320 : 160;
        for (int y = 0; y < 96; ++y)
            REQUIRE(std::equal(banded[n].begin() + y * stride, banded[n].begin() + (y + 1) * stride,
                               whole[n].begin() + (95 - y) * stride));
        if (fourcc == "YUYV") continue;
        const std::ptrdiff_t chroma = fourcc == "NV12" ? 160 : 80;
        for (int y = 0; y < 48; ++y) {
            const auto row = banded[n].begin() + 96 * stride + y * chroma;
            REQUIRE(
                std::equal(row, row + chroma, whole[n].begin() + 96 * stride + (47 - y) * chroma));
        }
    }
}

TEST_CASE("Every kind of sensor stamps its frames, even in the dark", "[scene]") {
    const auto [board, node] = GENERATE(Catch::Generators::table<std::string, std::string>(
        {{rgb_camera(), "Capture"},
         {raw_camera("pattern: bars"), "Capture"},
         {small_draft_board("raw-sensor"), "Capture"},
         {small_draft_board("hdr"), "Capture 0"},
         {camera_board("type: generic, pads: [{flags: [source], format: RGB888_1X24/160x96}]",
                       "RGB3/160x96"),
          "Capture"},
         {small_raw_vimc(), "Raw Capture 1"}}));
    CAPTURE(board.substr(0, 100));
    const Rig rig({board}, with_scene("pattern=ball,light=0"));
    VideoNode capture(rig.path(node));
    CHECK(!stamp_of(capture, capture.capture()));
    rig.tell({"scene", "stamp=on"});
    capture.start(1);
    for (u32 n = 0; n < 4; ++n) CHECK(stamp_of(capture, capture.next()) == n);
}

TEST_CASE("A sensor's flips leave the stamp readable", "[scene]") {
    const Rig rig({rgb_camera("stamp: on")}, free_clock);
    for (const u32 flip : {V4L2_CID_HFLIP, V4L2_CID_VFLIP})
        set_control(rig.subdev("Sensor"), flip, 1);
    VideoNode capture(rig.path("Capture"));
    capture.start();
    for (u32 n = 0; n < 3; ++n) CHECK(stamp_of(capture, capture.next()) == n);
}

TEST_CASE("Stamps in ffmpeg's output show which frames a fault dropped",
          "[scene][preload][clients]") {
    const Rig rig({"webcam"}, with_scene("pattern=ball,stamp=on") +
                                  Words{"--fault", "frame=drop,after=3,times=2", "--fault",
                                        "frame=drop,after=8,times=1"});
    const TempFolder folder;
    const Client ffmpeg(trixie, "ffmpeg", {"-nostdin"});
    ffmpeg({"-f", "v4l2", "-i", rig.path("Capture"), "-frames:v", "9", "-fps_mode", "passthrough",
            "-vf", "scale=214:120", "-q:v", "25", folder / "small.mjpeg"});
    ffmpeg({"-i", folder / "small.mjpeg", "-f", "rawvideo", "-pix_fmt", "gray", folder / "grey"});
    CHECK(stamps_of_grey_frames(read_file(folder / "grey"), 214, 120) ==
          std::vector<s64>{0, 1, 2, 5, 6, 7, 9, 10, 11});
}

TEST_CASE("Light and temperature act on a plain sensor's linear light", "[scene]") {
    const Rig rig({rgb_camera("pattern: white, light: 50")}, free_clock);
    CHECK(shows(rig, {188, 188, 188}));
    rig.tell({"scene", "temperature=3000K"});
    CHECK(shows(rig, {235, 188, 133}));
}

TEST_CASE("A raw sensor without a colour response follows a black body", "[scene]") {
    const Rig rig({raw_camera("pattern: white")}, free_clock);
    CHECK(raw_signal(rig) == Rgb{384, 384, 384});
    rig.tell({"scene", "light=50%"});
    CHECK(raw_signal(rig) == Rgb{192, 192, 192});
    check_cast(rig, 3000, 1.656, 0.466);
}

TEST_CASE("A raw sensor's colour response tints grey, and mixes colours", "[scene]") {
    const Rig rig({raw_camera("pattern: white, color_response: {"
                              "grey: [{temperature: 3000, red: 0.9, blue: 0.4}, "
                              "{temperature: 6000, red: 0.6, blue: 0.7}], "
                              "mixing: [[0.7, 0.2, 0.1], [0.25, 0.5, 0.25], [0, 0.3, 0.7]]}")},
                  free_clock);
    check_cast(rig, 3000, 0.9, 0.4);
    check_cast(rig, 4000, 0.75, 0.55);  // half way in mired
    check_cast(rig, 6500, 0.6 * 0.966, 0.7 * 1.056);
    rig.tell({"scene", "pattern=red"});
    check_cast(rig, 3000, 0.9 * 0.7 / 0.25, 0);
}

TEST_CASE("vimc shows the scene while its test pattern is the default", "[scene]") {
    const Rig rig({small_raw_vimc()}, with_scene("pattern=blue"));
    const SubdevNode sensor = rig.subdev("Sensor B");
    const auto is_all = [&](Rgb color) {
        return first_frame(rig, "Raw Capture 1").distance_to([&](double, double) {
            return color;
        }) == 0;
    };
    set_control(sensor, 0x00f0f002, 2);  // no information
    CHECK(is_all({0, 0, 255}));
    set_control(sensor, 0x00f0f000, 7);  // 100% Red
    CHECK(is_all({255, 0, 0}));
}

}  // namespace subdevsim::test
