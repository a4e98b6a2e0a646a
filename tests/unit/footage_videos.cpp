#include <cmath>

#include "tests/unit/footage_support.hpp"

namespace subdevsim::test {
namespace {

constexpr u64 thirtieth_ns = 33'333'333;

// Frame N is a grey of 20 N.
std::string counting_y4m(Size size, int count, bool with_parameters = false) {
    std::string file = fmt::format("YUV4MPEG2 W{} H{} F30:1 Cmono\n", size.width, size.height);
    for (int frame = 0; frame < count; ++frame)
        file += (with_parameters && frame % 2 ? "FRAME Ip\n" : "FRAME\n") +
                std::string(size.area(), char(20 * frame));
    return file;
}

int number_shown(const Footage& footage, u64 time_ns) {
    return int(color_at(footage.picture({4, 4}, 0, time_ns), 1, 1)[1] + 10) / 20;
}

// A busy machine may make ffmpeg late, and the last picture is then repeated.
bool comes_to_show(const Footage& footage, u64 time_ns, int number) {
    return eventually([&] { return number_shown(footage, time_ns) == number; }, 10s);
}

class ProgramsFrom {
public:
    explicit ProgramsFrom(const fs::path& folder) { setenv("PATH", folder.c_str(), 1); }
    ~ProgramsFrom() { setenv("PATH", original_.c_str(), 1); }

private:
    std::string original_ = getenv("PATH");
};

fs::path ffmpeg_folder() {
    return fs::path(suite_file(trixie, "bin/ffmpeg")).parent_path();
}

}  // namespace

TEST_CASE("A Y4M video follows the time, and loops", "[footage]") {
    const TempFolder folder;
    for (const bool with_parameters : {false, true}) {
        const std::string path = folder.write("a", counting_y4m({5, 3}, 7, with_parameters));
        const auto footage = footage_at(path);
        for (u64 frame = 0; frame < 20; ++frame) {
            CHECK(number_shown(*footage, frame * thirtieth_ns) == int(frame % 7));
            CHECK(number_shown(*footage, frame * thirtieth_ns / 2) == int(frame / 2 % 7));
        }
        CHECK(number_shown(*footage, 700'003 * thirtieth_ns) == 3);
        CHECK(footage->picture({4, 4}, 0, 0) == footage->picture({4, 4}, 1, thirtieth_ns / 2));
        fs::resize_file(path, 40);
        CHECK(number_shown(*footage, 5 * thirtieth_ns) == 3);
    }
}

TEST_CASE("Y4M of every sampling, range and depth shows its colours", "[footage][clients]") {
    const TempFolder folder;
    const Words kinds{"yuv420p",  "yuvj420p",    "yuv422p",     "yuv411p", "yuv444p",
                      "yuva444p", "yuv444p16le", "yuv420p10le", "gray",    "gray12le"};
    Words command{"-f", "lavfi", "-i", "color=0xc86432:16x8:d=0.08,format=rgb24"};
    for (const std::string& kind : kinds)
        command = command + Words{"-strict",
                                  "-1",
                                  "-s",
                                  kind == "yuv420p10le" ? "8x5" : "7x5",
                                  "-pix_fmt",
                                  kind,
                                  folder / (kind + ".y4m")};
    run_ffmpeg(command);
    for (const std::string& kind : kinds) {
        CAPTURE(kind);
        const auto picture = footage_at(folder / (kind + ".y4m"))->picture({7, 5}, 1, 40'000'000);
        const Rgb expected = kind.starts_with("gray") ? Rgb{124, 124, 124} : Rgb{200, 100, 50};
        CHECK(largest_difference(color_at(picture, 6, 4), expected) <= 3);
    }
}

TEST_CASE("A broken Y4M video is refused with the cause", "[footage]") {
    const TempFolder folder;
    const std::map<std::string, std::string> causes{
        {"YUV4MPEG2 W4 H4\n", "no frames"},
        {"YUV4MPEG2 W4\n", "no size"},
        {"YUV4MPEG2 W4 H-4\n", "in place of a number"},
        {"YUV4MPEG2 W4 H99999\n", "more than 8192"},
        {"YUV4MPEG2 W4 H4 F30:0\n", "the rate"},
        {"YUV4MPEG2 W4 H4 C420p99\n", "unknown colour space"},
        {"YUV4MPEG2 W4 H4\njunk\n", "does not start with FRAME"},
        {counting_y4m({4, 4}, 2) + "FRAME\nab", "cut short in frame 2"}};
    for (const auto& [file, cause] : causes)
        CHECK_THROWS_WITH(footage_at(folder.write("a.y4m", file)), Has("a.y4m") && Has(cause));
}

TEST_CASE("A video that ffmpeg decodes follows the time, and loops", "[footage][clients]") {
    const TempFolder folder;
    const ProgramsFrom programs(ffmpeg_folder());
    // The larger is too large to stay in memory.
    for (const std::string size : {"16x16", "1280x720"}) {
        run_ffmpeg({"-i", folder.write("a.y4m", counting_y4m({16, 16}, 7)), "-s", size, "-pix_fmt",
                    "yuv444p", "-c:v", "ffv1", folder / "a.mkv"});
        const auto footage = footage_at(folder / "a.mkv");
        for (u64 frame = 0; frame < 10; ++frame) {
            CAPTURE(size, frame);
            REQUIRE(comes_to_show(*footage, (frame + 7) * thirtieth_ns, int(frame % 7)));
            REQUIRE(comes_to_show(*footage, frame / 3 * thirtieth_ns, int(frame / 3)));
        }
    }
}

TEST_CASE("A video's variable rate and its rotation are honoured", "[footage][clients]") {
    const TempFolder folder;
    const ProgramsFrom programs(ffmpeg_folder());
    run_ffmpeg({"-i", folder.write("a.y4m", counting_y4m({16, 16}, 5)), "-vf", "setpts=N*N",
                "-fps_mode", "passthrough", "-c:v", "ffv1", folder / "a.mkv"});
    const auto footage = footage_at(folder / "a.mkv");
    for (u64 frame = 0; frame <= 16; ++frame)
        REQUIRE(comes_to_show(*footage, frame * thirtieth_ns, int(std::sqrt(frame))));

    run_ffmpeg({"-f", "lavfi", "-i", "color=white:16x16:d=0.1,pad=32:16", folder / "flat.mp4"});
    run_ffmpeg({"-display_rotation", "90", "-i", folder / "flat.mp4", "-c", "copy",
                folder / "turned.mp4"});
    const PictureRef picture = footage_at(folder / "turned.mp4")->picture({16, 32}, 0, 0);
    CHECK(color_at(picture, 2, 2)[1] < 20);
    CHECK(color_at(picture, 13, 29)[1] > 235);
}

TEST_CASE("What ffmpeg cannot or may not play is refused with the cause", "[footage][clients]") {
    const TempFolder folder;
    const std::string junk = folder.write("junk", "not a video");
    {
        const ProgramsFrom none(folder.path());
        CHECK_THROWS_WITH(footage_at(junk), Has("junk") && Has("no ffmpeg in PATH"));
    }
    const ProgramsFrom programs(ffmpeg_folder());
    CHECK_THROWS_WITH(footage_at(junk), Has("Invalid data"));
    folder.write("a.y4m", counting_y4m({4, 4}, 2));
    CHECK_THROWS_WITH(footage_at(folder.write("list", "ffconcat version 1.0\nfile a.y4m\n")),
                      Has("playlist"));
}

TEST_CASE("A stalled decoder repeats its last picture, and dies with its footage", "[footage]") {
    const TempFolder folder;
    const std::string frames = folder.write("frames", counting_y4m({4, 4}, 3));
    const std::string script = fmt::format(
        "#!/bin/sh\necho $$ > '{}'\n/bin/cat '{}'\nexec /bin/sleep 600\n", folder / "pid", frames);
    fs::permissions(folder.write("ffmpeg", script), fs::perms::owner_all);
    const UniqueFd inheritable(open(frames.c_str(), O_RDONLY));
    const ProgramsFrom programs(folder.path());
    auto footage = footage_at(folder.write("video", "anything"));
    REQUIRE(comes_to_show(*footage, thirtieth_ns, 1));
    // Waiting for each of these would outlast the suite's time limit.
    for (u64 frame = 2; frame < 5000; ++frame)
        REQUIRE(number_shown(*footage, frame * thirtieth_ns) == 1);

    const fs::path process = "/proc/" + lines_of(read_file(folder / "pid")).at(0);
    CHECK(eventually([&] { return names_in(process / "fd") == Words{"0", "1", "2", "3", "4"}; }));
    CHECK_THAT(read_file(process / "status"), Has("SigBlk:\t0000000000000000"));
    footage.reset();
    CHECK_FALSE(fs::exists(process));
}

}  // namespace subdevsim::test
