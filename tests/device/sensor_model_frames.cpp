// The pixels and the embedded data of the sensor models.
#include "tests/support/controls.hpp"
#include "tests/support/model_board.hpp"
#include "tests/support/raster.hpp"

namespace subdevsim::test {

namespace {

VideoNode capture_of(const Rig& rig, const std::string& code, const std::string& fourcc,
                     const std::string& size) {
    REQUIRE(rig.subdev("Sensor").set_format({0}, code + '/' + size) == code + '/' + size);
    VideoNode capture(rig.path("Capture"));
    REQUIRE(capture.set_format(fourcc + '/' + size) == fourcc + '/' + size);
    return capture;
}

// Above the black level.
double green_of(VideoNode& capture, int black) {
    return Raster::capture(capture).level(1, 0) - black;
}

// The registers of the first line of MIPI CCS embedded data, which is packed as its pixels are.
class EmbeddedRegisters {
public:
    EmbeddedRegisters(const std::vector<u8>& line, u32 depth) {
        const size_t period = depth == 10 ? 5 : 3;
        std::vector<u8> bytes;
        for (size_t i = 0; i < 300; ++i)
            if (i % period != period - 1)
                bytes.push_back(line.at(i));
            else if (line.at(i) != 0x55)
                FAIL("byte " << i << " is no padding");
        REQUIRE(bytes[0] == 0x0a);
        u32 address = 0;
        for (size_t i = 1; bytes.at(i) != 0x07; i += 2) {
            if (bytes[i] == 0xaa) address = bytes[i + 1] << 8;
            if (bytes[i] == 0xa5) address |= bytes[i + 1];
            if (bytes[i] == 0x5a) values_[address++] = bytes[i + 1];
        }
    }

    u32 byte(u32 address) const { return values_.at(address); }
    u32 word(u32 address) const { return byte(address) << 8 | byte(address + 1); }

private:
    std::map<u32, u8> values_;
};

constexpr u32 exposure_register = 0x0202, gain_register = 0x0204;
constexpr u32 frame_length_register = 0x0340, line_length_register = 0x0342;

}  // namespace

TEST_CASE("A model's pixels follow its gain law, black level and colour", "[models][preload]") {
    struct Law {
        std::string model, code, fourcc, size;
        int black;
        s32 low_code, high_code;
        double ratio;
        double first, last;  // of a cell's colours, against green
    };
    const Law laws[] = {
        {"imx219", "SRGGB10_1X10", "RG10", "640x480", 64, 128, 224, 4, 0.626, 0.642},
        {"imx477", "SRGGB10_1X10", "RG10", "1332x990", 64, 512, 896, 4, 0.319, 0.653},
        {"imx477", "SRGGB12_1X12", "RG12", "2028x1080", 256, 0, 768, 4, 0.319, 0.653},
        {"imx708", "SRGGB10_1X10", "RG10", "1536x864", 64, 256, 768, 3, 0.494, 0.535},
        {"ov5647", "SBGGR10_1X10", "BG10", "640x480", 16, 32, 96, 3, 0.755, 0.732}};
    for (const Law& law : laws) {
        CAPTURE(law.model, law.code);
        const Rig rig(Words{model_board(law.model, "temperature: 4650, light: 300")}, free_clock);
        VideoNode capture = capture_of(rig, law.code, law.fourcc, law.size);
        const SubdevNode sensor = rig.subdev("Sensor");
        set_control(sensor, V4L2_CID_EXPOSURE, 500);
        set_control(sensor, V4L2_CID_ANALOGUE_GAIN, law.low_code);
        const double dim = green_of(capture, law.black);
        set_control(sensor, V4L2_CID_ANALOGUE_GAIN, law.high_code);
        const Raster frame = Raster::capture(capture);
        const double green = frame.level(1, 0) - law.black;
        CHECK(green / dim == Approx(law.ratio).epsilon(0.02));
        CHECK((frame.level(0, 0) - law.black) / green == Approx(law.first).margin(0.01));
        CHECK((frame.level(1, 1) - law.black) / green == Approx(law.last).margin(0.01));
    }
}

TEST_CASE("Brightness follows the time of the exposure, not its lines", "[models][preload]") {
    const Rig rig(Words{model_board("imx477", "light: 1000")}, free_clock);
    VideoNode capture = capture_of(rig, "SRGGB10_1X10", "RG10", "1332x990");
    const double short_lines = green_of(capture, 64);
    set_control(rig.subdev("Sensor"), V4L2_CID_HBLANK, 2 * 6664 - 1332);
    CHECK(green_of(capture, 64) / short_lines == Approx(2).epsilon(0.02));
}

TEST_CASE("Embedded data has the values that applied to its frame", "[models]") {
    const Rig rig(Words{model_board("imx477")}, free_clock);
    capture_of(rig, "SRGGB12_1X12", "RG12", "2028x1080");
    const SubdevNode sensor = rig.subdev("Sensor");
    VideoNode data(rig.path("Data"));
    // With one buffer and a free clock, a frame begins only when that is queued.
    data.allocate(1);
    data.queue(0);
    REQUIRE(data.stream_on() == 0);
    const EmbeddedRegisters first(data.dequeue().bytes, 12);
    CHECK(first.word(exposure_register) == 1600);
    CHECK(first.word(line_length_register) == 12740);

    set_control(sensor, V4L2_CID_VBLANK, 2000);
    set_control(sensor, V4L2_CID_EXPOSURE, 777);
    set_control(sensor, V4L2_CID_ANALOGUE_GAIN, 900);
    std::vector<s64> times;
    for (const u32 frame : {1, 2, 3, 4}) {
        CAPTURE(frame);
        data.queue(0);
        const Frame got = data.dequeue();
        times.push_back(got.time_us);
        const EmbeddedRegisters registers(got.bytes, 12);
        CHECK(registers.byte(0x0005) == frame);
        CHECK(registers.word(exposure_register) == (frame < 2 ? 1600 : 777));
        CHECK(registers.word(gain_register) == (frame < 2 ? 0 : 900));
        CHECK(registers.word(frame_length_register) == (frame < 3 ? 2197 : 3080));
    }
    CHECK(times[2] - times[1] == Approx(2197 * 12740 / 840.0).margin(2));
    CHECK(times[3] - times[2] == Approx(3080 * 12740 / 840.0).margin(2));
    data.stop();

    // A frame of more lines than its register holds counts them in larger units.
    set_control(sensor, V4L2_CID_VBLANK, 200'000 - 1080);
    set_control(sensor, V4L2_CID_EXPOSURE, 100'000);
    const EmbeddedRegisters slow(data.capture().bytes, 12);
    CHECK(slow.word(frame_length_register) == 50'000);
    CHECK(slow.word(exposure_register) == 25'000);
}

TEST_CASE("imx708 sends a line of phase data after its registers", "[models]") {
    const Rig rig(Words{model_board("imx708")}, free_clock);
    capture_of(rig, "SRGGB10_1X10", "RG10", "1536x864");
    set_control(rig.subdev("Sensor"), V4L2_CID_EXPOSURE, 301);
    VideoNode data(rig.path("Data"));
    data.ask(VIDIOC_S_FMT, v4l2_format{data.type()});  // which takes the size of the pad
    const std::vector<u8> bytes = data.capture().bytes;
    REQUIRE(bytes.size() == 28800);
    const EmbeddedRegisters registers(bytes, 10);
    CHECK(registers.word(exposure_register) == 300);  // binned modes count in pairs of lines
    CHECK(registers.word(gain_register) == 112);
    CHECK(registers.word(line_length_register) == 5216);

    constexpr size_t line = 1536 * 10 / 8;
    CHECK(bytes[line] == 0x0a);
    CHECK(bytes[2 * line] == 0);
    for (const size_t zone : {0, 191}) {
        const u8* entry = &bytes[2 * line + (2 + zone) * 5];
        CHECK((entry[0] << 3 | entry[1] >> 5) == 512);
        CHECK(((entry[1] & 0x1f) << 6 | entry[2] >> 2) == 0);
    }
}

TEST_CASE("ov5640 sets its own exposure and white balance", "[models]") {
    const Rig rig(Words{model_board("ov5640", "light: 25, temperature: 3000")}, free_clock);
    const SubdevNode sensor = rig.subdev("Sensor");
    VideoNode capture = capture_of(rig, "BGR888_1X24", "BGR3", "160x120");
    const auto grey = [](double level) {
        return [level](double, double) { return Rgb{level, level, level}; };
    };
    CHECK(Raster::capture(capture).distance_to(grey(128)) < 3);
    CHECK(get_control(sensor, V4L2_CID_EXPOSURE) == 994);
    CHECK(get_control(sensor, V4L2_CID_ANALOGUE_GAIN) == 38);
    set_control(sensor, V4L2_CID_EXPOSURE, 10);
    CHECK(get_control(sensor, V4L2_CID_EXPOSURE) == 994);

    set_control(sensor, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
    set_control(sensor, V4L2_CID_AUTOGAIN, 0);
    CHECK(query_control(sensor, V4L2_CID_EXPOSURE).flags == 0);
    set_control(sensor, V4L2_CID_EXPOSURE, 600);
    set_control(sensor, V4L2_CID_ANALOGUE_GAIN, 32);
    CHECK(Raster::capture(capture).distance_to(grey(92)) < 2);  // half the light of 128

    set_control(sensor, V4L2_CID_AUTO_WHITE_BALANCE, 0);
    CHECK(Raster::capture(capture).distance_to([](double, double) { return Rgb{0, 92, 0}; }) < 2);
}

TEST_CASE("ov5640 gives YUV, JPEG and Bayer", "[models][preload]") {
    const Rig rig(Words{model_board("ov5640")}, free_clock);
    const std::vector<u8> yuv = capture_of(rig, "UYVY8_1X16", "UYVY", "176x144").capture().bytes;
    CHECK(yuv.at(0) == Approx(128).margin(1));
    CHECK(yuv.at(1) == Approx(127).margin(2));
    const std::vector<u8> jpeg = capture_of(rig, "JPEG_1X8", "JPEG", "320x240").capture().bytes;
    CHECK((jpeg.at(0) == 0xff && jpeg.at(1) == 0xd8));
    VideoNode raw = capture_of(rig, "SRGGB8_1X8", "RGGB", "1280x720");
    CHECK(green_of(raw, 4) == Approx(0.4 * 0.216 * 251).margin(1));
}

}  // namespace subdevsim::test
