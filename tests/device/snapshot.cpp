// `subdevsim snapshot`, with simulated devices in the place of hardware.
#include <nlohmann/json.hpp>
#include <poll.h>

#include <numeric>

#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/listings.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/texts.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {
namespace {

constexpr char odd_camera[] = R"(version: 1
device: {model: "Cam: \"#1\" \u00a0\u0085\u2028[x]", serial: SERIAL123}
entities:
  - name: "- {a}: 'b' \\ \u00e9\n---"
    type: generic-camera
    format: "NV12/96x64 field:none colorspace:rec709"
    interval: 1/10
    connector: Front
    read: false
    keeps_stride: true
    stride: 256
    selections: {crop_bounds: "(2,2)/200x100", crop_default: format}
    formats:
      - {fourcc: NV12, min_size: 17x16, max_size: 1000x500, size_step: 16x2, stride_alignment: 64,
         intervals: [1/30, 1/10], flags: [csc-colorspace], colorimetry: "colorspace:rec709"}
      - {fourcc: RGB3, size_step: 1x1, stride_alignment: 48,
         listed_sizes: [{min_size: 8x8, max_size: 800x600, size_step: 1x1}]}
      - {fourcc: MJPG, sizes: [{size: 64x48, intervals: [1/5]}]}
    controls:
      - {name: gain, min: 1, max: 10, step: 4, default: 12, value: 2, unchecked: true}
      - {name: hue, min: -5, max: 5, step: 0, default: 0, value: -3, unchecked: true}
      - {name: test_pattern, menu: ["", "no: #", "", "~"], min: 1, default: 3, value: 1}
      - {name: link_frequency, menu: ["", 5, "", 7], min: 1, value: 3}
      - {name: Own, id: 0xf00001, type: class}
      - {name: "*Text", id: 0xf00900, type: string, max: 9, value: "a\"b"}
      - {name: List, id: 0xf00901, type: u16, max: 9, dims: [4], flags: [dynamic-array], value: [1, 2]}
      - {name: Area, id: 0xf00902, type: area, default: 2x3, value: 4x5}
      - {name: Blob, id: 0xf00903, type: 0x111, default: "00ff10", value: "0a0b0c"}
      - {name: Bits, id: 0xf00904, type: bitmask, max: 0x80000001, value: 0x80000000}
      - {name: Wide, id: 0xf00905, type: integer64, min: -9223372036854775808, max: 5, value: -9}
  - name: Both
    type: generic-capture
    format: GREY/64x48
    formats: [GREY]
    meta_formats: [{fourcc: MET8, codes: [META_8]}]
  - name: Statistics
    type: generic-capture
    pad: false
    format: ABCD
    formats: [{fourcc: WXYZ, buffer_size: 10}, {fourcc: ABCD, buffer_size: 1234, description: Sums}]
)";

std::string take_snapshot(const Words& arguments = {}) {
    return output_of(Words{subdevsim_path, "snapshot"} + arguments);
}

void check_same(const Words& clone, const Words& original) {
    const auto [ours, theirs] = std::ranges::mismatch(clone, original);
    CHECK((ours == clone.end() ? "" : *ours) == (theirs == original.end() ? "" : *theirs));
}

// What `explain` advises for the first node that needs it.
std::string set_up_script(const Rig& rig) {
    std::string script;
    for (const std::string& line : lines_of(rig.tell({"explain"}))) {
        if (!line.starts_with(' ') && !script.empty()) break;
        if (line.starts_with("    ")) script += line + '\n';
    }
    return script;
}

void run_script(const std::string& script) {
    const std::string tools = fs::path(suite_file(trixie, "bin/media-ctl")).parent_path();
    output_of({"sh", "-ec", script}, {{"PATH=" + tools + ":/usr/bin:/bin"}});
}

Words nodes_that_would_start(const Rig& rig) {
    Words paths;
    for (const std::string& line : lines_of(rig.tell({"explain"}))) {
        const size_t start = line.find("(/dev/") + 1;
        if (!line.starts_with(' ') && line.find(") would start") != std::string::npos &&
            !line.ends_with("from nowhere"))
            paths.push_back(line.substr(start, line.find(')', start) - start));
    }
    return paths;
}

std::vector<u8> edid_of(const Rig& rig) {
    std::vector<u8> bytes(256);
    const auto subdev = std::ranges::find_if(
        rig.nodes(), [](const Rig::Listed& node) { return node.path.starts_with("/dev/v4l"); });
    OpenNode(subdev->path).ask(VIDIOC_G_EDID, v4l2_edid{0, 0, 2, {}, bytes.data()});
    return bytes;
}

}  // namespace

TEST_CASE("A snapshot of each built-in board lists and starts as the board does",
          "[snapshot][library][clients]") {
    for (const std::string& board : builtin_board_names()) {
        CAPTURE(board);
        Rig rig(Words{board}, free_clock);
        run_script(set_up_script(rig));
        const std::string snapshot = take_snapshot();
        const Words original = listing_of(rig);
        const Words starting = nodes_that_would_start(rig);
        rig.stop();

        const Rig clone(Words{snapshot}, free_clock);
        check_same(listing_of(clone), original);
        for (const std::string& path : starting) {
            CAPTURE(path);
            CHECK(VideoNode(path).try_to_start() == 0);
        }
    }
}

TEST_CASE("A board's set-up commands work on its snapshot", "[snapshot][library][clients]") {
    const std::string board =
        GENERATE("imx219", "serdes", "vimc", "rk3399", "imx8mp", "ipu3", "rpi4", "rpi5", "hdr");
    CAPTURE(board);
    Rig rig(board);
    const std::string snapshot = take_snapshot();
    const std::string script = set_up_script(rig);
    run_script(script);
    const Words paths = nodes_that_would_start(rig);
    REQUIRE(!paths.empty());
    rig.stop();

    const Rig clone(Words{snapshot}, free_clock);
    run_script(script);
    const Frame frame = VideoNode(paths.front()).capture();
    CHECK(std::set(frame.bytes.begin(), frame.bytes.end()).size() > 1);
}

TEST_CASE("The snapshot of an ISP takes frames from memory", "[snapshot][library]") {
    const auto [board, input, output] = GENERATE(table<std::string, std::string, std::string>(
        {{"rpi4", "bcm2835-isp0-output0", "bcm2835-isp0-capture1"},
         {"rpi5", "pispbe-input", "pispbe-output0"},
         {"ipu3", "ipu3-imgu 0 input", "ipu3-imgu 0 output"}}));
    CAPTURE(board);
    Rig rig(board);
    if (board == "ipu3")
        REQUIRE(rig.media(1).setup_link(input + ":0", "ipu3-imgu 0:0", MEDIA_LNK_FL_ENABLED) == 0);
    const std::string snapshot = take_snapshot({rig.media_path(1)});
    rig.stop();

    const Rig clone(Words{snapshot}, free_clock);
    VideoNode reader(clone.path(input));
    VideoNode writer(clone.path(output));
    reader.set_format(reader.formats().front() + "/256x128");
    writer.set_format("NV12/128x64");
    writer.start();
    CHECK(writer.poll_now(POLLIN) == 0);
    reader.start();
    CHECK(writer.dequeue().bytes.size() == size_t{128} * 64 * 3 / 2);
}

TEST_CASE("A snapshot only reads, and tries", "[snapshot][library]") {
    const TempFolder folder;
    const Rig rig(Words{"serdes", "webcam", "hdmi", "rpi4"}, {"--trace", folder / "trace"});
    take_snapshot();
    std::set<std::string> seen;
    for (const std::string& line : lines_of(read_file(folder / "trace"))) {
        const auto call = nlohmann::json::parse(line);
        std::string name = call["ioctl"];
        const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
        if (has("_G_") || has("ENUM") || has("QUERY") || name.ends_with("_CAP")) continue;
        if (call["in"].contains("which")) name += ' ' + call["in"]["which"].get<std::string>();
        seen.insert(name);
    }
    CHECK(seen == std::set<std::string>{"MEDIA_IOC_DEVICE_INFO", "VIDIOC_SUBDEV_S_FMT TRY",
                                        "VIDIOC_SUBDEV_S_ROUTING TRY", "VIDIOC_SUBSCRIBE_EVENT",
                                        "VIDIOC_TRY_FMT"});
}

TEST_CASE("A snapshot keeps odd names, ranges, values and strides",
          "[snapshot][library][clients]") {
    const auto facts = [](const Rig& rig) {
        Words lines = listing_of(rig);
        const VideoNode node(rig.nodes()[1].path);
        for (const char* wanted : {"NV12/100x51", "NV12/1x1", "NV12/9999x9999", "RGB3/101x51"}) {
            lines.push_back(node.set_format(wanted));
            lines.back() += ' ' + std::to_string(node.raw_format().fmt.pix.bytesperline);
        }
        for (const u32 id : {0xf00901U, 0xf00903U}) {
            std::string bytes(8, '-');
            CHECK(ControlList{{payload_entry(id, bytes.data(), 8)}}.call(node,
                                                                         VIDIOC_G_EXT_CTRLS) == 0);
            lines.push_back(bytes);
        }
        return lines;
    };
    Rig rig(odd_camera);
    const Outcome snapshot = cli({"snapshot"});
    CHECK(snapshot.err.empty());
    CHECK_THAT(snapshot.out, !Has("SERIAL123"));
    CHECK_THAT(take_snapshot({"--serials"}), Has("serial: SERIAL123"));
    const Words original = facts(rig);
    CHECK(Words(original.end() - 6, original.end()) ==
          Words{"NV12/96x50 128", "NV12/17x16 64", "NV12/1000x500 1024", "RGB3/101x51 336",
                std::string("\1\0\2\0----", 8), "\n\v\f-----"});
    rig.stop();
    check_same(facts(Rig(snapshot.out)), original);
}

TEST_CASE("A dynamic array takes any number of elements that fits", "[snapshot][controls]") {
    const Rig rig(odd_camera);
    const OpenNode node(rig.nodes()[1].path);
    u16 values[5] = {3, 4, 50, 6, 7};
    const auto call = [&](u32 request, size_t size) {
        ControlList list{{payload_entry(0xf00901, values, size)}};
        const int error = list.call(node, request);
        return std::pair{error, list.size(0)};
    };
    CHECK(call(VIDIOC_S_EXT_CTRLS, 10) == std::pair{ENOSPC, 8U});
    CHECK(call(VIDIOC_S_EXT_CTRLS, 1) == std::pair{EFAULT, 0U});
    CHECK(call(VIDIOC_S_EXT_CTRLS, 7) == std::pair{0, 6U});
    CHECK(values[2] == 9);
    CHECK(query_control(node, 0xf00901).elems == 3);
    CHECK(call(VIDIOC_G_EXT_CTRLS, 4) == std::pair{ENOSPC, 6U});
}

TEST_CASE("A webcam that has no media node is cloned for ordinary programs",
          "[snapshot][library][clients]") {
    Rig rig(Words{"webcam"}, {"--fault", "ioctl=MEDIA_IOC_DEVICE_INFO,errno=ENOTTY"});
    const std::string path = rig.path("Capture");
    const Client v4l2_ctl(trixie, "v4l2-ctl", {"-d", path});
    v4l2_ctl({"-c", "brightness=7", "-v", "width=320,height=240", "-p", "15"});
    const Words questions{"--list-formats-ext", "-V", "-P", "-L"};
    const std::string original = v4l2_ctl(questions);
    const TempFolder folder;
    take_snapshot({path, "-o", folder / "webcam.yaml"});
    CHECK(take_snapshot() == read_file(folder / "webcam.yaml"));
    rig.stop();

    const Rig clone(Words{folder / "webcam.yaml"}, free_clock);
    CHECK(clone.media().entities().size() == 1);
    CHECK(v4l2_ctl(questions) == original);
    CHECK_THAT(v4l2_ctl({"-c", "auto_exposure=1", "-l"}), Has("default=200 value=200 zoom"));
    v4l2_ctl({"-v", "pixelformat=MJPG", "--stream-mmap", "--stream-count=2", "--stream-to",
              folder / "frames"});
    CHECK_THAT(read_file(folder / "frames"), StartsWith("\xff\xd8"));
}

TEST_CASE("A snapshot takes the serial numbers out of an EDID", "[snapshot][library]") {
    const auto sum = [](std::span<const u8> block) {
        return static_cast<u8>(std::accumulate(block.begin(), block.end(), 0));
    };
    Rig rig("hdmi");
    std::vector<u8> edid = edid_of(rig);
    std::ranges::copy(std::string_view("1234"), &edid[12]);
    std::ranges::copy(std::string_view("\0\0\0\xff\0SN-4711\n     ", 18), &edid[108]);
    edid[127] = static_cast<u8>(edid[127] - sum(std::span(edid).first(128)));
    for (const Rig::Listed& node : rig.nodes())
        if (node.path.starts_with("/dev/v4l"))
            OpenNode(node.path).call(VIDIOC_S_EDID, v4l2_edid{0, 0, 2, {}, edid.data()});
    const std::string with_serials = take_snapshot({"--serials"});
    const std::string without = take_snapshot();
    rig.stop();

    CHECK(edid_of(Rig(with_serials)) == edid);
    const std::vector<u8> cleared = edid_of(Rig(without));
    CHECK(sum(std::span(cleared).first(128)) == 0);
    std::fill_n(&edid[12], 4, 0);
    std::fill_n(&edid[108], 18, 0);
    edid[111] = 0x10;
    edid[127] = cleared[127];
    CHECK(cleared == edid);
}

TEST_CASE("A snapshot says what it leaves out, and why it cannot begin", "[snapshot][library]") {
    const Rig rig(Words{"scaling"}, {"--fault", "entity=Capture,ioctl=VIDIOC_G_FMT,errno=EIO"});
    const Outcome partial = cli({"snapshot", rig.path("Scaler")});
    CHECK(partial.status == 0);
    CHECK_THAT(partial.err, Has("\"Capture\": its node is left out") &&
                                Has("\"Frontend\": pad 1 makes 1022x766 of 1024x768"));
    CHECK_THAT(partial.out, Has("# Warning: /dev/media0, \"Capture\""));

    const TempFolder folder;
    const std::string file = folder.write("board.yaml", "mine");
    const std::pair<std::string, std::string> mistakes[] = {
        {"/dev/video99", "cannot open \"/dev/video99\": No such file"},
        {"/dev/null", "neither a media node nor a video node"},
        {file, "is no device node"}};
    for (const auto& [path, cause] : mistakes) {
        const Outcome outcome = cli({"snapshot", path, "-o", file});
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err, Has(cause));
    }
    CHECK(read_file(file) == "mine");
}

}  // namespace subdevsim::test
