// Unmodified programs capture the right pixels.
#include "tests/support/clients.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

namespace {

// Through CUSE a program that can only map joins the daemon's socket.
Words with_mmap(const Rig& rig, const Words& command) {
    if (!on_cuse()) return command;
    return Words{subdevsim_path, "run", "--socket", rig.socket(), "--"} + command;
}

// The command has to write three frames of the small board to `file`.
void check_captures(const Words& command, const std::string& file) {
    CAPTURE(command);
    output_of(command, {.timeout = 5min});
    const std::vector<u8> bars = small_bars();
    const std::string frame(bars.begin(), bars.end());
    const std::string saved = read_file(file);
    CHECK(saved.size() == 3 * frame.size());
    CHECK((saved == frame + frame + frame));
    fs::remove(file);
}

}  // namespace

TEST_CASE("v4l2-ctl and yavta capture", "[capture][clients]") {
    const Rig rig(Words{small_board}, free_clock);
    const TempFolder folder;
    const std::string file = folder / "frames";
    const Client v4l2_ctl(trixie, "v4l2-ctl",
                          {"-d", rig.path("Capture"), "--stream-count=3", "--stream-to", file});
    check_captures(with_mmap(rig, v4l2_ctl.command({"--stream-mmap"})), file);
    check_captures(v4l2_ctl.command({"--stream-user"}), file);
    const Client yavta(trixie, "yavta", {"-c3", "-F" + file, rig.path("Capture")});
    check_captures(with_mmap(rig, yavta.command({})), file);
    check_captures(yavta.command({"--userptr"}), file);
}

TEST_CASE("ffmpeg captures", "[capture][clients]") {
    const Rig rig(Words{small_board}, free_clock);
    const TempFolder folder;
    const Client ffmpeg(trixie, "ffmpeg", {"-nostdin", "-f", "v4l2", "-input_format", "rgb24"});
    check_captures(with_mmap(rig, ffmpeg.command({"-i", rig.path("Capture"), "-frames:v", "3", "-c",
                                                  "copy", "-f", "rawvideo", folder / "frames"})),
                   folder / "frames");
}

// In the guest, GStreamer would first spend minutes on registering its plug-ins.
TEST_CASE("GStreamer's v4l2src captures", "[capture][preload][clients]") {
    const Rig rig(Words{small_board}, free_clock);
    const TempFolder folder;
    const Client launch(trixie, "gst-launch-1.0",
                        {"v4l2src", "device=" + rig.path("Capture"), "num-buffers=3"});
    for (const std::string mode : {"auto", "mmap", "dmabuf", "rw"})
        check_captures(
            launch.command({"io-mode=" + mode, "!", "video/x-raw,format=RGB,width=64,height=48",
                            "!", "filesink", "location=" + folder / "frames"}),
            folder / "frames");
}

}  // namespace subdevsim::test
