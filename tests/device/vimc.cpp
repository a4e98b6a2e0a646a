// The vimc board against recordings of the kernel's module.
#include "tests/support/compliance.hpp"
#include "tests/support/rig.hpp"

namespace subdevsim::test {

namespace {

const Words vimc_captures = {"Raw Capture 0", "Raw Capture 1", "RGB/YUV Capture"};

std::string recording(const std::string& name) {
    return read_file(TEST_SOURCE_DIR "/tests/data/vimc/" + name);
}

// Leaves out the kernel's patch level.
Words comparable_lines(const std::string& output) {
    Words lines;
    for (std::string line : lines_of(output)) {
        if (const size_t version = line.find("6.12."); version != std::string::npos)
            line.erase(version + 4);
        lines.push_back(line);
    }
    return lines;
}

void check_same_lines(const Words& actual, const Words& expected) {
    const auto [ours, theirs] = std::ranges::mismatch(actual, expected);
    const auto line = ours - actual.begin() + 1;
    CAPTURE(line);
    CHECK((ours == actual.end() ? "the end" : *ours) ==
          (theirs == expected.end() ? "the end" : *theirs));
}

void check_recorded(const std::string& name, const std::string& output) {
    CAPTURE(name);
    check_same_lines(comparable_lines(output), comparable_lines(recording(name)));
}

std::string vimc_client(const std::string& program, const Words& arguments) {
    return output_of(Client(trixie, program).command(arguments));
}

// The defaults do not make a valid pipeline, in the module or here.
void match_vimc_formats(const Rig& rig, const std::string& size) {
    for (const char* entity : {"Sensor A", "Sensor B", "Debayer A", "Debayer B"})
        rig.subdev(entity).set_format({0}, "SBGGR8_1X8/" + size);
    rig.subdev("Scaler").set_format({0}, "RGB888_1X24/" + size);
    const v4l2_mbus_framefmt bus = rig.subdev("Scaler").raw_format({1});
    for (const std::string& entity : vimc_captures) {
        v4l2_format format{V4L2_BUF_TYPE_VIDEO_CAPTURE};
        format.fmt.pix = {bus.width, bus.height,
                          entity.starts_with("Raw") ? V4L2_PIX_FMT_SBGGR8 : V4L2_PIX_FMT_RGB24};
        OpenNode(rig.path(entity)).ask(VIDIOC_S_FMT, format);
    }
}

// As `find -printf '%y %p %l\n'` prints it.
std::string find_line(const fs::path& path) {
    if (fs::is_symlink(path))
        return fmt::format("l {} {}", path.string(), fs::read_symlink(path).string());
    return fmt::format("{} {} ", fs::is_directory(path) ? 'd' : 'f', path.string());
}

// Drops what differs from one boot to the next: device numbers, and udev's time stamp.
Words without_numbers(Words lines) {
    std::erase_if(lines, [](const std::string& line) {
        return line.starts_with("MAJOR=") || line.starts_with("MINOR=") || line.starts_with("I:");
    });
    return lines;
}

}  // namespace

TEST_CASE("vimc has the module's topology", "[vimc][clients]") {
    const Rig rig("vimc");
    check_recorded("topology.txt", vimc_client("media-ctl", {"-d", rig.media_path(), "-p"}));
}

// v4l2-ctl finds a node's media device through sysfs, which CUSE's does not allow.
TEST_CASE("vimc has the module's sub-devices and video nodes", "[vimc][preload][clients]") {
    const Rig rig("vimc");
    std::string subdevs;
    std::string videos;
    for (const auto& [path, name] : rig.nodes()) {
        if (path.starts_with("/dev/video")) {
            videos += fmt::format("=== {}\n", path) +
                      vimc_client("v4l2-ctl", {"-d", path, "--all", "--list-formats-ext"});
        } else if (path != rig.media_path()) {
            subdevs += fmt::format("=== {}: {}\n", path, name) +
                       vimc_client("v4l2-ctl", {"-d", path, "-D", "-L"});
            for (const char* pad : {"0", "1"})
                subdevs += vimc_client("v4l2-ctl", {"-d", path, "--list-subdev-mbus-codes", pad});
        }
    }
    check_recorded("subdevs.txt", subdevs);
    check_recorded("videos.txt", videos);
}

TEST_CASE("vimc has the module's sysfs tree and udev records", "[vimc][preload]") {
    const Rig rig("vimc");
    Words tree;
    std::map<std::string, std::map<std::string, std::string>> listings;
    std::map<std::string, Words> files;
    std::string subject;
    for (const std::string& line : lines_of(recording("sysfs.txt"))) {
        if (line.starts_with("--- ")) {
            subject = line.substr(4);
        } else if (line.starts_with("/sys/")) {
            subject = line.substr(0, line.size() - 1);
        } else if (subject.empty()) {
            tree.push_back(line);
        } else if (const size_t arrow = line.find(" -> "); arrow != std::string::npos) {
            const size_t name = line.rfind(' ', arrow - 1) + 1;
            listings[subject][line.substr(name, arrow - name)] = line.substr(arrow + 4);
        } else if (!line.empty() && line != "total 0") {
            files[subject].push_back(line);
        }
    }
    REQUIRE((listings.size() == 2 && files.size() == 10));

    const fs::path device = "/sys/devices/platform/vimc.0";
    Words found{find_line(device)};
    for (const auto& entry : fs::recursive_directory_iterator(device))
        found.push_back(find_line(entry));
    std::ranges::sort(found);
    std::ranges::sort(tree);
    check_same_lines(found, tree);

    for (const auto& [folder, links] : listings) {
        CHECK(names_in(folder).size() == links.size());
        for (const auto& [name, target] : links)
            CHECK(fs::read_symlink(fs::path(folder) / name) == target);
    }

    const auto number = [](const std::string& node) {
        const dev_t rdev = device_number("/dev/" + node);
        return fmt::format("{}:{}", major(rdev), minor(rdev));
    };
    const std::string udev = "/run/udev/data/c";
    const std::map<std::string, std::string> renumbered = {
        {udev + "81:0", udev + number("video0")}, {udev + "81:3", udev + number("v4l-subdev0")}};
    for (auto [path, lines] : files) {
        INFO(path);
        if (path.ends_with("/dev")) lines = {number(fs::path(path).parent_path().filename())};
        const std::string text = read_file(renumbered.contains(path) ? renumbered.at(path) : path);
        CHECK(without_numbers(lines_of(text)) == without_numbers(lines));
    }
}

TEST_CASE("CREATE_BUFS tidies its format as the module does", "[vimc]") {
    const Rig rig("vimc");
    uapi::CreateBuffers request{.memory = V4L2_MEMORY_MMAP,
                                .format = {V4L2_BUF_TYPE_VIDEO_CAPTURE}};
    request.format.fmt.pix.colorspace = 99;
    request.format.fmt.pix.flags = V4L2_PIX_FMT_FLAG_PREMUL_ALPHA;
    const v4l2_pix_format pix =
        OpenNode(rig.path("Raw Capture 0")).ask(VIDIOC_CREATE_BUFS, request).format.fmt.pix;
    CHECK(pix.priv == V4L2_PIX_FMT_PRIV_MAGIC);
    CHECK(pix.colorspace == V4L2_COLORSPACE_DEFAULT);
    CHECK(pix.flags == 0);
}

TEST_CASE("v4l2-compliance gives vimc the module's results", "[vimc][compliance][preload]") {
    const Rig rig({"vimc"}, {"--clock", "free"});
    match_vimc_formats(rig, "640x480");
    const Compliance report({"-m", rig.media_path(), "-s10"});
    report.check_clean();
    CHECK_THAT(report.total(), Has(": 621, Succeeded: 621,"));
    check_same_lines(report.plain_oks(), lines_of(recording("compliance-ok.txt")));
}

TEST_CASE("v4l2-compliance passes on vimc through CUSE", "[vimc][compliance][cuse]") {
    const Rig rig({"vimc"}, {"--clock", "free"});
    const Compliance report({"-m", rig.media_path()});
    report.check_clean();
    for (const std::string& entity : vimc_captures)
        report.check_plain_ok(rig.path(entity), {"VIDIOC_S_FMT", "VIDIOC_REQBUFS"});
}

TEST_CASE("Streaming vimc through CUSE fails only what needs mmap", "[vimc][compliance][cuse]") {
    const Rig rig({"vimc"}, {"--clock", "free"});
    match_vimc_formats(rig, "64x48");
    const std::string node = rig.path("RGB/YUV Capture");
    const Compliance report({"-d", node, "-s10"});
    report.check_only_mapping_fails();
    report.check_plain_ok(node, {"USERPTR"});
}

}  // namespace subdevsim::test
