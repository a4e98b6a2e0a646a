// An input is a byte that chooses a board, and then a scene's spec on each line. The board streams.
#include "daemon/control/reports.hpp"
#include "daemon/control/scene_spec.hpp"
#include "drivers/bridges/dv_timings.hpp"
#include "tests/fuzz/client.hpp"
#include "tests/fuzz/footage_samples.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

// One for each kind of sensor.
constexpr std::string_view scene_boards[] = {"hdmi", "webcam", "raw-sensor", "hdr",
                                             "vimc", "serdes", "isp",        "rpi4"};
constexpr size_t most_specs = 8;

const Boards& scene_board(std::string_view name) {
    static std::map<std::string_view, Boards> known;
    if (!known.contains(name)) {
        std::string yaml = with_small_frames(builtin_named(name));
        // The bridge has to take signals that are cheap to draw.
        replace_all(yaml, "min:640x350@13000000", "min:1x1@1");
        known[name] = Board::parse(yaml, "fuzz");
    }
    return known[name];
}

// Returns whether the spec is accepted. Its path is never opened: that only picks a sample.
bool apply_spec(const Machine& machine, const std::string& text) try {
    SceneSpec spec(text);
    spec.check_targets(machine);
    if (spec.has_file()) {
        const auto& samples = footage_samples();
        std::vector<FootageFile> files;
        files.push_back(file_with(as_input(samples[text.size() % samples.size()])));
        spec.load(std::move(files));
        ++reach.goals["a file"];
    }
    spec.apply(machine);
    return true;
} catch (const std::runtime_error& error) {
    require(std::string_view(error.what()).starts_with("scene "), "a message names its spec");
    return false;
}

// Does what a program does when its source changes. Returns whether frames are due.
bool follow_signal(Client& client) {
    VideoNode& capture = client.video("Capture");
    v4l2_dv_timings timings{};
    if (client.call(capture, VIDIOC_QUERY_DV_TIMINGS, timings) != 0) {
        require(client.take_frames().empty(), "no frame comes without a usable signal");
        ++reach.goals["a lost signal"];
        return false;
    }
    if (active_size(timings) == capture.format().size) return true;
    client.take_frames();
    if (active_size(timings).area() > size_t{160} * 128) return false;
    client.stop(capture);
    require(client.call(capture, VIDIOC_S_DV_TIMINGS, timings) == 0, "detected timings can be set");
    client.start(capture);
    ++reach.goals["a new signal"];
    return active_size(timings) == capture.format().size;
}

void fuzz_scenes(std::span<const u8> bytes) {
    Input input(bytes);
    const std::string_view board = input.pick(scene_boards);
    const Bytes rest = input.take(bytes.size());
    const std::string text(rest.begin(), rest.end());
    std::vector<std::string_view> specs = split(text, '\n');
    specs.resize(std::min(specs.size(), most_specs));

    on_bench(scene_board(board), [&](Bench& bench) {
        Client client(bench);
        client.set_up_small_frames();
        for (VideoNode* node : client.capture_nodes())
            if (has_small_frames(*node)) client.start(*node);
        std::string status = status_as_json(bench.machine);
        for (const std::string_view spec : specs) {
            if (!apply_spec(bench.machine, std::string(spec))) {
                require(status_as_json(bench.machine) == status, "a refused spec changes nothing");
                continue;
            }
            if (board != "hdmi" || follow_signal(client)) {
                require(!client.take_frames().empty(), "frames go on in any scene");
                ++reach.goals[fmt::format("a changed scene on {}", board)];
            }
            status = status_as_json(bench.machine);
        }
    });
}

std::vector<std::string> scene_seeds() {
    std::vector<std::string> specs = {
        "light=25%,temperature=2800K\nlight=100000,temperature=1000\nlight=0,temperature=40000",
        "file=holiday, day 1.jpg,stamp=yes\nfile=\"a,b=\\\"c\\\".y4m\"\nfile=~/x\nstamp=off",
        "board=webcam,entity=Sensor,pattern=ball\nentity=\"Sensor B\", light = 50\nboard=hdmi"};
    for (const Pattern& pattern : all_patterns())
        specs.push_back(fmt::format("pattern={},stamp=on\nlight=300", pattern.name));
    std::vector<std::string> seeds;
    seeds.reserve(specs.size());
    for (size_t i = 0; i < specs.size(); ++i)
        seeds.push_back(static_cast<char>(i % std::size(scene_boards)) + specs[i]);
    for (const char* signals :
         {"signal=none\nsignal=unstable\nsignal=1280x720p59.94\nsignal=96x64p60 (1650x750)",
          "signal=33x17p50 (40x20),pattern=ball,stamp=on\nsignal=1x1p1000 (2x2)\nfile=a",
          "signal=64x48i30 (80x53)\nsignal=BT.656/1120 64x48p60 (80x60) stds:CVT flags:reduced-fps "
          "clock:288000 h:4/8/4 v:2/4/6 il:0/0/0 positive:vsync aspect:4/3 vics:1/0"})
        seeds.push_back(std::string(1, 0) + signals);
    return seeds;
}

}  // namespace

Target scenes_target() {
    Target target{"scenes", fuzz_scenes, scene_seeds, {"a file", "a lost signal", "a new signal"}};
    for (const std::string_view board : scene_boards)
        target.goals.push_back(fmt::format("a changed scene on {}", board));
    return target;
}

}  // namespace subdevsim::fuzz
