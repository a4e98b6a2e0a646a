// Changing scenes from the command line.
#include <nlohmann/json.hpp>

#include "tests/support/draft_boards.hpp"
#include "tests/support/scene_boards.hpp"

namespace subdevsim::test {

namespace {

nlohmann::json scene_status_of(const Rig& rig, size_t board = 0) {
    return nlohmann::json::parse(
        rig.tell({"status", "--json"}))["boards"][board]["entities"][0]["scene"];
}

void write_plain_picture(const std::string& path, Rgb color) {
    write_png(path, 33, 21, [color](double, double) { return color; });
}

}  // namespace

TEST_CASE("A scene changes while streaming, and outlasts unplugging", "[scene]") {
    const Rig rig({rgb_camera()},
                  free_clock + Words{"--scene", "pattern=green", "--scene", "light=900"});
    {
        VideoNode capture(rig.path("Capture"));
        start_idle({&capture});
        CHECK(step({&capture})[0].bytes[1] == 255);
        rig.tell({"scene", "pattern=red"});
        CHECK(step({&capture})[0].bytes[1] == 0);
    }
    rig.tell({"unplug"});
    rig.tell({"plug"});
    CHECK(shows(rig, {255, 0, 0}));
    CHECK(scene_status_of(rig) == nlohmann::json{{"pattern", "red"},
                                                 {"file", nullptr},
                                                 {"stamp", false},
                                                 {"light", 900},
                                                 {"temperature", 6500}});
}

TEST_CASE("A scene goes to the sensors that it names", "[scene]") {
    const Rig rig({rgb_camera(), small_board, rgb_camera()}, free_clock);
    rig.tell({"scene", "board=camera,entity=Sensor,pattern=red"});
    rig.tell({"scene", "board=camera.1,pattern=blue"});
    CHECK(scene_status_of(rig, 0)["pattern"] == "red");
    CHECK(scene_status_of(rig, 1)["pattern"] == "bars");
    CHECK(scene_status_of(rig, 2)["pattern"] == "blue");
}

TEST_CASE("A bad scene names its cause, and changes nothing", "[scene]") {
    const TempFolder folder;
    const Rig rig({rgb_camera()}, free_clock);
    const nlohmann::json before = scene_status_of(rig);
    REQUIRE(mkfifo((folder / "pipe").c_str(), 0600) == 0);
    const std::pair<std::string, std::string> cases[] = {
        {"patern=red", R"(did you mean "pattern")"},
        {"pattern=bal", R"(did you mean "ball")"},
        {"light=-1", "from 0% to 100000%"},
        {"temperature=5", "from 1000K to 40000K"},
        {"stamp=off", "given twice"},
        {"ball", "expected key=value"},
        {"entity=Capture", R"(no sensor "Capture")"},
        {"board=other", R"(no board "other")"},
        {"pattern=red,file=a.png", "not both"},
        {"file=" + folder / "missing.png", "No such file"},
        {"file=" + folder / "pipe", "regular file"},
        {"file=" + folder.write("cut.png", "\x89PNG\r\n\x1a\n and no more"), "cut.png"}};
    for (const auto& [spec, cause] : cases) {
        const Outcome outcome = rig.attempt({"scene", "stamp=on," + spec});
        CAPTURE(spec, outcome.err);
        CHECK(outcome.status == 1);
        CHECK(outcome.err.find(cause) != std::string::npos);
    }
    CHECK(scene_status_of(rig) == before);
    CHECK(cli({"run", "--scene", "pattern=bal", "--", "true"}).status == 125);
}

TEST_CASE("The scene command opens files by the names that people type", "[scene]") {
    const TempFolder folder;
    const Rig rig({rgb_camera()}, free_clock);
    write_plain_picture(folder / "me, at home.png", {10, 200, 30});
    output_of({"env", "-C", folder.path(), subdevsim_path, "scene", "--socket", rig.socket(),
               "file=me, at home.png,light=100"});
    CHECK(shows(rig, {10, 200, 30}));
    CHECK(scene_status_of(rig)["file"] == "me, at home.png");

    write_plain_picture(folder / "a,b=c.png", {90, 20, 30});
    rig.tell({"scene", "file=\"" + folder / "a,b=c.png" + '"'});
    CHECK(shows(rig, {90, 20, 30}));
}

TEST_CASE("A folder shows one picture in each frame, however it is given", "[scene]") {
    const TempFolder pictures;
    for (int n = 0; n < 3; ++n)
        write_plain_picture(pictures / fmt::format("{}.png", n), {50.0 * n, 0, 0});
    const std::string path = pictures.path();
    const std::string way = GENERATE("board", "option", "command");
    const Rig rig({rgb_camera(way == "board" ? "file: " + path : "pattern: white")},
                  free_clock + (way == "option" ? Words{"--scene", "file=" + path} : Words{}));
    if (way == "command") rig.tell({"scene", "file=" + path});
    VideoNode capture(rig.path("Capture"));
    capture.start();
    for (int n = 0; n < 5; ++n) CHECK(capture.next().bytes[0] == 50 * (n % 3));
}

TEST_CASE("A raw sensor's mode crops a video as it does a photo", "[scene]") {
    const TempFolder folder;
    const Painter ramp = [](double x, double y) { return Rgb{x * 2, y * 2, 100}; };
    write_png(folder / "1.png", 128, 96, ramp);
    write_png(folder / "2.png", 128, 96, ramp);
    const Rig rig({raw_camera("file: " + folder / "1.png")}, free_clock);
    const Raster photo = first_frame(rig);
    rig.tell({"scene", "file=" + folder.path().string()});
    const Raster video = first_frame(rig);
    CHECK(photo.level(158, 0) > photo.level(0, 0) + 100);
    for (const int x : {4, 81, 154})
        for (const int y : {4, 91}) CHECK(std::abs(video.level(x, y) - photo.level(x, y)) <= 8);
}

TEST_CASE("A slow decoder holds up only its own command", "[scene]") {
    const TempFolder folder;
    const std::string script = fmt::format(
        "#!/bin/sh\ntouch {0}/started\nwhile [ -e {0}/started ]; do sleep 0.05; done\nexit 1\n",
        folder.path().string());
    for (const char* program : {"ffmpeg", "ffprobe"})
        fs::permissions(folder.write(program, script), fs::perms::owner_all);
    const Rig rig({rgb_camera("pattern: red")}, free_clock,
                  {"PATH=" + folder.path().string() + ":/usr/bin:/bin"});
    Process command({subdevsim_path, "scene", "--socket", rig.socket(),
                     "file=" + folder.write("film.mkv", "no picture")});
    REQUIRE(eventually([&] { return fs::exists(folder / "started"); }));
    CHECK(shows(rig, {255, 0, 0}));
    CHECK(command.running());
    fs::remove(folder / "started");
    CHECK(command.wait().status == 1);
    CHECK(shows(rig, {255, 0, 0}));
}

}  // namespace subdevsim::test
