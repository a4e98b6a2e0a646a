// A video as a scene: its timing, its loop and its restart.
#include "tests/support/clients.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {
namespace {

// Five frames at 15 fps, of which frame N is a grey of 50 N.
std::string write_counting_video(const TempFolder& folder) {
    std::string file = "YUV4MPEG2 W16 H16 F15:1 Cmono\n";
    for (int frame = 0; frame < 5; ++frame) file += "FRAME\n" + std::string(256, char(50 * frame));
    return folder.write("one, two.y4m", file);
}

// The webcam runs at 30 fps, so it shows each of the video's frames twice.
void check_counting_video(const Rig& rig) {
    const auto is_video = [](const Rig::Listed& node) {
        return node.path.starts_with("/dev/video");
    };
    VideoNode node(std::ranges::find_if(rig.nodes(), is_video)->path);
    node.set_format("YUYV/320x240");
    for (int stream = 0; stream < 2; ++stream) {
        node.start(4, MMAP);
        for (int count = 0; count < 13; ++count) {
            const Frame frame = node.next();
            CAPTURE(stream, frame.sequence);
            const int grey = (frame.bytes.at(0) - 16) * 255 / 219;
            CHECK((grey + 25) / 50 == int(frame.sequence / 2 % 5));
        }
        node.stop();
    }
}

}  // namespace

TEST_CASE("A video keeps time, loops, and restarts with each stream",
          "[scenes][footage][preload]") {
    const TempFolder folder;
    const Words scene{"--scene", "file=" + write_counting_video(folder)};
    check_counting_video(Rig({"webcam"}, scene));
    check_counting_video(Rig({"webcam"}, scene + Words{"--clock", "free"}));
}

TEST_CASE("A video that needs ffmpeg plays if the daemon has one",
          "[scenes][footage][preload][clients]") {
    const TempFolder folder;
    const std::string video = folder / "video.mp4";
    Client(trixie, "ffmpeg")({"-i", write_counting_video(folder), "-pix_fmt", "yuv420p", video});
    const std::string programs = folder / "bin";
    const Rig rig({"webcam"}, {"--clock", "free"}, {"PATH=" + programs});
    CHECK_THAT(rig.attempt({"scene", "file=" + video}).err, Has("no ffmpeg in PATH"));

    fs::create_directory(programs);
    const std::string script =
        "#!/bin/sh\nexec '" + suite_file(trixie, "bin/ffmpeg") + "' \"$@\"\n";
    fs::permissions(folder.write("bin/ffmpeg", script), fs::perms::owner_all);
    rig.tell({"scene", "file=" + video});
    check_counting_video(rig);
}

}  // namespace subdevsim::test
