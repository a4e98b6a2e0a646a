// The programs that people point at a webcam get the format, size and rate that they ask for.
#include <cmath>
#include <regex>

#include "tests/support/clients.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

constexpr char desktop[] = "desktop";  // OpenCV 4.6, GStreamer 1.22 and PipeWire 0.3.65

struct WebcamMode {
    std::string fourcc;
    int width;
    int height;
    int rate;

    bool is_jpeg() const { return fourcc == "MJPG"; }
    std::string size() const { return fmt::format("{}x{}", width, height); }
    std::string caps() const {
        return fmt::format("{},width={},height={},framerate={}/1",
                           is_jpeg() ? "image/jpeg" : "video/x-raw,format=YUY2", width, height,
                           rate);
    }
};

// Neither has the default size or rate, so a request that is ignored shows.
const std::vector<WebcamMode> asked_modes = {{"YUYV", 320, 240, 15}, {"MJPG", 1280, 720, 15}};

// The first group of each match.
Words matches_in(const std::string& text, const std::string& pattern) {
    const std::regex expression(pattern);
    return {std::sregex_token_iterator(text.begin(), text.end(), expression, 1), {}};
}

// The timestamps are in seconds.
void check_pace(const Words& timestamps, int rate) {
    REQUIRE(timestamps.size() >= 3);
    for (size_t i = 1; i < timestamps.size(); ++i) {
        const double period = std::stod(timestamps[i]) - std::stod(timestamps[i - 1]);
        CHECK(std::lround(1 / period) == rate);
    }
}

// The device keeps the mode that its last user set.
void check_device_is_in(const WebcamMode& mode) {
    CHECK_THAT(Client(trixie, "v4l2-ctl")({"-d", "/dev/video0", "-V", "-P"}),
               Has(fmt::format("Width/Height : {}/{} Pixel Format : '{}'", mode.width, mode.height,
                               mode.fourcc)) &&
                   Has(fmt::format("Frames per second: {}.000", mode.rate)));
}

// The file has to hold three frames of the mode's size.
void check_saved_frames(const std::string& file, const WebcamMode& mode) {
    if (!mode.is_jpeg()) {
        CHECK(fs::file_size(file) == size_t{3} * 2 * mode.width * mode.height);
        return;
    }
    const std::string sums = Client(trixie, "ffmpeg")(
        {"-nostdin", "-xerror", "-f", "mjpeg", "-i", file, "-f", "framecrc", "-"});
    CHECK_THAT(sums, Has("#dimensions 0: " + mode.size()));
    CHECK(matches_in(sums, "(0x[0-9a-f]{8})").size() == 3);
}

// Returns the size of a frame, and the rate that OpenCV reports.
std::string opencv_capture(Words arguments, const std::optional<WebcamMode>& mode = {}) {
    if (mode)
        arguments = arguments + Words{mode->fourcc, std::to_string(mode->width),
                                      std::to_string(mode->height), std::to_string(mode->rate)};
    return Client(desktop, "python3",
                  {TEST_SOURCE_DIR "/tests/device/opencv_capture.py"})(arguments);
}

// A desktop session that shares nothing with the user's, and leaves sound cards and Bluetooth
// alone.
Launch private_session(const TempFolder& folder) {
    fs::copy(suite_file(desktop, "root/usr/share/wireplumber"), folder / "wireplumber",
             fs::copy_options::recursive);
    const auto leave_out = [&](const std::string& file, const std::string& line) {
        folder.write(file, replaced(read_file(folder / file), line, ""));
    };
    leave_out("wireplumber/main.lua.d/90-enable-all.lua", "alsa_monitor.enable()");
    leave_out("wireplumber/main.lua.d/50-default-access-config.lua",
              R"(["enable-flatpak-portal"] = true,)");  // it needs D-Bus
    leave_out("wireplumber/wireplumber.conf", "{ name = bluetooth.lua, type = config/lua }");

    Words environment = {"WIREPLUMBER_CONFIG_DIR=" + folder / "wireplumber", "PIPEWIRE_REMOTE",
                         "DISPLAY"};
    for (const char* name : {"HOME", "XDG_RUNTIME_DIR", "XDG_STATE_HOME", "PIPEWIRE_RUNTIME_DIR"})
        environment.push_back(fmt::format("{}={}", name, folder.path().string()));
    for (const char* bus : {"SESSION", "SYSTEM"})
        environment.push_back(
            fmt::format("DBUS_{}_BUS_ADDRESS=unix:path={}", bus, folder / "none"));
    return {.environment = environment};
}

}  // namespace

TEST_CASE("OpenCV's V4L2 back end gets the mode that it asks for",
          "[webcam-clients][preload][clients]") {
    const Rig rig(Words{"webcam"}, free_clock);
    for (const WebcamMode& mode : asked_modes) {
        CHECK(opencv_capture({"0", "CAP_V4L2"}, mode) ==
              fmt::format("{} at {}", mode.size(), mode.rate));
        check_device_is_in(mode);
    }
}

// It is GStreamer, which takes MJPEG only from a pipeline, and reports the rate that it opened
// with.
TEST_CASE("OpenCV's default back end gets the mode that it asks for",
          "[webcam-clients][preload][clients]") {
    const Rig rig(Words{"webcam"}, free_clock);
    for (const WebcamMode& mode : {asked_modes[0], WebcamMode{"YUYV", 1280, 720, 10}}) {
        CHECK_THAT(opencv_capture({"0", "CAP_ANY"}, mode), StartsWith(mode.size() + " at "));
        check_device_is_in(mode);
    }
    const WebcamMode& jpeg = asked_modes[1];
    const std::string pipeline = "v4l2src ! " + jpeg.caps() + " ! jpegdec ! videoconvert ! appsink";
    CHECK(opencv_capture({pipeline, "CAP_ANY"}) == "1280x720 at 15");
    check_device_is_in(jpeg);
}

TEST_CASE("ffmpeg gets the mode that it asks for", "[webcam-clients][preload][clients]") {
    const Rig rig(Words{"webcam"}, free_clock);
    for (const WebcamMode& mode :
         {asked_modes[0], asked_modes[1], WebcamMode{"MJPG", 640, 480, 30}}) {
        const Outcome ffmpeg =
            Client(trixie, "ffmpeg")
                .attempt({"-nostdin", "-xerror", "-f", "v4l2", "-input_format",
                          mode.is_jpeg() ? "mjpeg" : "yuyv422", "-video_size", mode.size(),
                          "-framerate", std::to_string(mode.rate), "-i", "/dev/video0", "-frames:v",
                          "3", "-vf", "showinfo", "-f", "null", "-"});
        CAPTURE(mode.caps(), ffmpeg.err);
        CHECK(ffmpeg.status == 0);
        CHECK_THAT(ffmpeg.err, Has(" s:" + mode.size() + ' '));
        check_pace(matches_in(ffmpeg.err, "pts_time:([0-9.]+)"), mode.rate);
        check_device_is_in(mode);
    }
}

TEST_CASE("GStreamer gets the mode that it asks for", "[webcam-clients][preload][clients]") {
    const std::string suite = GENERATE(as<std::string>(), trixie, desktop);
    const Rig rig(Words{"webcam"}, free_clock);
    const TempFolder folder;
    for (const WebcamMode& mode : asked_modes) {
        CAPTURE(suite, mode.caps());
        Client(suite, "gst-launch-1.0")({"v4l2src", "num-buffers=3", "!", mode.caps(), "!",
                                         "filesink", "location=" + folder / "frames"});
        check_saved_frames(folder / "frames", mode);
        check_device_is_in(mode);
    }
}

TEST_CASE("libcamera gets the format and size that it asks for",
          "[webcam-clients][preload][clients]") {
    const std::string suite = GENERATE(as<std::string>(), bookworm, trixie, "trixie-backports");
    const Rig rig(Words{"webcam"}, free_clock);
    for (const WebcamMode& mode : asked_modes) {
        const TempFolder folder;
        const std::string stream =
            fmt::format("pixelformat={},width={},height={}", mode.is_jpeg() ? "MJPEG" : "YUYV",
                        mode.width, mode.height);
        CAPTURE(suite, stream);
        const std::string output = Client(suite, "cam")(
            {"-c1", "-C3", "--strict-formats", "-s", stream, "-F" + folder / "frames"});
        check_saved_frames(folder / "frames", mode);
        // Its handler for USB cameras never sets a rate, so the frames come at the default one.
        check_pace(matches_in(output, R"(([0-9.]+) \([0-9.]+ fps\))"), 30);
    }
}

TEST_CASE("PipeWire finds the webcam, and streams from it", "[webcam-clients][preload][clients]") {
    const Rig rig("webcam");
    const TempFolder folder;
    const Launch session = private_session(folder);
    Process pipewire(Client(desktop, "pipewire").command({}), session);
    REQUIRE(eventually([&] { return fs::exists(folder / "pipewire-0"); }));
    Process wireplumber(Client(desktop, "wireplumber").command({}), session);
    REQUIRE(eventually([&] {
        const Outcome objects = execute(Client(desktop, "pw-dump").command({}), session);
        return objects.out.find("default.video.source") != std::string::npos;
    }));
    for (const WebcamMode& mode : asked_modes) {
        CAPTURE(mode.caps());
        output_of(Client(desktop, "gst-launch-1.0")
                      .command({"pipewiresrc", "num-buffers=3", "!", mode.caps(), "!", "filesink",
                                "location=" + folder / "frames"}),
                  session);
        check_saved_frames(folder / "frames", mode);
        check_device_is_in(mode);
    }
}

}  // namespace subdevsim::test
