#include "tests/support/real_camera.hpp"

#include "tests/support/eventually.hpp"
#include "tests/support/files.hpp"

namespace subdevsim::test {
namespace {

constexpr size_t settling_frames = 150;
constexpr char dim_daylight[] = "pattern=grey,light=100,temperature=6000";
constexpr char bright_lamplight[] = "pattern=grey,light=400,temperature=3200";
const Launch slow_client{.timeout = 5min};

// The frames' names sort in their order.
Words viewfinder_into(const TempFolder& folder, size_t frames, ViewfinderSize size = {}) {
    return {"-c1", fmt::format("-C{}", frames), "--file=" + folder / "#.bin", "-s",
            fmt::format("role=viewfinder,width={},height={},pixelformat=NV12,colorspace=SMPTE170M",
                        size.width, size.height)};
}

ViewfinderFrame frame_in(const TempFolder& folder, size_t index, ViewfinderSize size = {}) {
    return ViewfinderFrame(folder / names_in(folder.path()).at(index), size);
}

void check_neutral(const Rgb& color) {
    const auto [red, green, blue] = color;
    CAPTURE(red, green, blue);
    CHECK(green > 16);
    CHECK(green < 240);
    CHECK(std::abs(red - green) < 0.1 * green);
    CHECK(std::abs(blue - green) < 0.1 * green);
}

void check_equally_bright(const Rgb& first, const Rgb& second) {
    CAPTURE(first[1], second[1]);
    CHECK(std::abs(first[1] - second[1]) < 0.15 * std::max(first[1], second[1]));
}

}  // namespace

ViewfinderFrame::ViewfinderFrame(const fs::path& file, ViewfinderSize size)
    : bytes_(read_file(file)), size_(size) {
    REQUIRE(bytes_.size() >= static_cast<size_t>(size.width * size.height * 3 / 2));
}

Rgb ViewfinderFrame::mean(int left, int top, int columns, int rows) const {
    const int width = size_.width;
    const int height = size_.height;
    const auto byte = [&](int index) { return static_cast<u8>(bytes_[index]); };
    double luma = 0;
    double cb = 0;
    double cr = 0;
    const double pixels = columns * rows;
    for (int y = top; y < top + rows; ++y) {
        for (int x = left; x < left + columns; ++x) {
            const int chroma = width * (height + y / 2) + x / 2 * 2;
            luma += (byte(y * width + x) - 16) / 219.0 * 255 / pixels;
            cb += (byte(chroma) - 128) / 224.0 * 255 / pixels;
            cr += (byte(chroma + 1) - 128) / 224.0 * 255 / pixels;
        }
    }
    return {luma + 1.402 * cr, luma - 0.344 * cb - 0.714 * cr, luma + 1.772 * cb};
}

void RealCamera::check_listed(const std::string& model) const {
    const Rig rig(board_);
    const Outcome outcome =
        execute(cam_.command({"-l"}), {{"LIBCAMERA_LOG_LEVELS=Camera:DEBUG"}, "", 5min});
    CAPTURE(outcome.out, outcome.err);
    CHECK_THAT(outcome.err, Has(handler_ + "\" matched"));
    CHECK_THAT(outcome.out, Has("1: ") && Has(model));
}

void RealCamera::check_captures(const Words& streams) const {
    CAPTURE(board_, streams);
    const Rig rig(board_);
    Words arguments{"-c1", "-C8"};
    for (const std::string& stream : streams) arguments = arguments + Words{"-s", stream};
    const std::string output = output_of(cam_.command(arguments), slow_client);
    CAPTURE(output);
    for (size_t stream = 0; stream < streams.size(); ++stream) {
        const std::string mark = fmt::format("stream{} seq: ", stream);
        CHECK(std::ranges::count_if(lines_of(output), [&](const std::string& line) {
                  return line.find(mark) != std::string::npos;
              }) == 8);
    }
    CHECK_THAT(output, !Has("bytesused: 0"));
}

void RealCamera::check_settles(ViewfinderSize size) const {
    CAPTURE(board_);
    Rgb fresh_lamplight{};
    {
        const Rig rig(Words{board_}, {"--scene", bright_lamplight});
        const TempFolder folder;
        output_of(cam_.command(viewfinder_into(folder, settling_frames, size)), slow_client);
        fresh_lamplight = frame_in(folder, settling_frames - 1, size).mean();
    }

    const Rig rig(Words{board_}, {"--scene", dim_daylight});
    const TempFolder folder;
    Process cam(cam_.command(viewfinder_into(folder, 100 * settling_frames, size)), slow_client);
    const auto wait_for_frames = [&](size_t count) {
        // One more, so that the last is whole.
        eventually([&] { return names_in(folder.path()).size() > count || !cam.running(); }, 5min);
        CAPTURE(cam.err());
        REQUIRE(cam.running());
    };
    wait_for_frames(settling_frames);
    const size_t changed_at = names_in(folder.path()).size();
    rig.tell({"scene", bright_lamplight});
    wait_for_frames(changed_at + settling_frames);
    cam.signal(SIGINT);
    CHECK(cam.wait().status == 0);

    const Rgb daylight = frame_in(folder, settling_frames - 1, size).mean();
    const Rgb later_lamplight = frame_in(folder, changed_at + settling_frames - 1, size).mean();
    for (const Rgb& color : {daylight, fresh_lamplight, later_lamplight}) check_neutral(color);
    check_equally_bright(daylight, fresh_lamplight);
    check_equally_bright(daylight, later_lamplight);

    // The change did reach the picture, and it was the algorithms that took it out again.
    double brightest = 0;
    for (size_t i = 0; i < 40; ++i)
        brightest = std::max(brightest,
                             frame_in(folder, changed_at + i, size).mean(0, 0, 64, size.height)[1]);
    CHECK(brightest > std::min(1.2 * daylight[1], 250.0));  // white is the most that it can be
}

void RealCamera::check_lc_compliance(const std::string& filter, int cases) const {
    const Rig rig(board_);
    const std::string list = output_of(cam_.command({"-l"}), slow_client);
    const size_t start = list.find('(', list.find("1: ")) + 1;
    const std::string id = list.substr(start, list.find(")\n", start) - start);
    const Outcome outcome =
        execute(Client(suite_, "lc-compliance").command({"-c", id, "-f", filter}), slow_client);
    CAPTURE(board_, suite_, outcome.out, outcome.err);
    CHECK_THAT(outcome.out, Has(fmt::format("[  PASSED  ] {} test", cases)));
    CHECK(outcome.status == 0);
}

ViewfinderFrame RealCamera::capture(const std::string& scene, const Words& controls,
                                    int frames) const {
    const Rig rig(Words{board_}, {"--scene", scene});
    const TempFolder scripts;
    std::string script = "frames:\n  - 0:\n";
    for (const std::string& control : controls) script += "      " + control + '\n';
    const TempFolder folder;
    Words arguments = viewfinder_into(folder, frames);
    if (!controls.empty()) arguments.push_back("--script=" + scripts.write("script.yaml", script));
    output_of(cam_.command(arguments), slow_client);
    return frame_in(folder, frames - 1);
}

}  // namespace subdevsim::test
