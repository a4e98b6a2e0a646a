// Holds the product to what an earlier release printed. See tests/data/release/README.md.
#include <nlohmann/json.hpp>

#include <fstream>

#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {

namespace {

using Facts = std::set<std::string>;

const fs::path release_folder = TEST_SOURCE_DIR "/tests/data/release";

std::vector<fs::path> released_boards(const std::string& kind) {
    std::vector<fs::path> files;
    for (const std::string& name : names_in(release_folder / kind))
        if (name.ends_with(".yaml")) files.push_back(release_folder / kind / name);
    REQUIRE(!files.empty());
    return files;
}

fs::path beside(fs::path board, const char* extension) {
    return board.replace_extension(extension);
}

void check_as_released(const fs::path& fixture, const std::string& text) {
    if (getenv("SUBDEVSIM_TEST_RECORD")) std::ofstream(fixture) << text;
    INFO(fixture);
    CHECK(text == read_file(fixture));
}

void check_none_lost(const Facts& released, const Facts& present) {
    Words lost;
    std::ranges::set_difference(released, present, std::back_inserter(lost));
    CHECK(!released.empty());
    CAPTURE(lost);
    CHECK(lost.empty());
}

void check_fields_kept(const fs::path& fixture, const Facts& fields) {
    if (getenv("SUBDEVSIM_TEST_RECORD")) {
        std::ofstream file(fixture);
        for (const std::string& field : fields) file << field << '\n';
    }
    INFO(fixture);
    const Words released = lines_of(read_file(fixture));
    check_none_lost({released.begin(), released.end()}, fields);
}

// Adds facts such as `.boards[].name string`.
void collect_fields(const nlohmann::json& value, const std::string& path, Facts& fields) {
    if (value.empty() || value.is_primitive()) fields.insert(path + ' ' + value.type_name());
    if (value.is_array()) fields.insert(path + " array");
    if (value.is_primitive()) return;
    for (const auto& item : value.items())
        collect_fields(item.value(), path + (value.is_array() ? "[]" : '.' + item.key()), fields);
}

Facts status_fields(const Rig& rig) {
    Facts fields;
    collect_fields(nlohmann::json::parse(rig.tell({"status", "--json"})), "status", fields);
    return fields;
}

std::string video_formats(const Rig& rig) {
    std::string text;
    for (const Rig::Listed& node : rig.nodes()) {
        if (!node.path.starts_with("/dev/video")) continue;
        text += fmt::format("# {} {}\n", node.path, node.name);
        const Outcome listing =
            Client(trixie, "v4l2-ctl", {"-d", node.path})
                .attempt({"--get-fmt-video", "--get-fmt-video-out", "--get-fmt-meta",
                          "--get-fmt-meta-out", "--list-formats-ext", "--list-formats-out-ext",
                          "--list-formats-meta", "--list-formats-meta-out"});
        // A node has one type of buffer, so the requests for the other types fail.
        for (const std::string& line : lines_of(listing.out))
            if (!line.empty() && !line.starts_with("VIDIOC_") && !line.starts_with("ioctl:"))
                text += line + '\n';
    }
    return text;
}

Facts graph_of(const std::string& board) {
    const Rig rig(board);
    const Topology topology = rig.media().topology();
    Facts graph;
    for (const media_v2_entity& entity : topology.entities) graph.insert(entity.name);
    for (const media_v2_pad& pad : topology.pads)
        graph.insert(topology.name_of(pad.id) +
                     (pad.flags & MEDIA_PAD_FL_SINK ? " sink" : " source"));
    for (const u32 type : {u32{MEDIA_LNK_FL_DATA_LINK}, u32{MEDIA_LNK_FL_ANCILLARY_LINK}})
        for (const auto& [link, flags] : topology.links_of_type(type)) graph.insert(link);
    return graph;
}

// The boards of the traced daemon, in their order.
enum TracedBoard : u8 { traced_scaling, traced_serdes, traced_imx219, traced_isp, traced_own };

constexpr char traced_board[] = R"(version: 1
entities:
  - {name: Timed, type: sensor, format: RGB888_1X24/64x48, intervals: [1/30], events: [frame-sync]}
  - {name: Planes, type: capture, format: RGB3/64x48, multiplanar: true}
links:
  - {from: "Timed:0", to: "Planes:0", flags: [enabled]}
)";

void call_media_ioctls(const Rig& rig) {
    const MediaNode media = rig.media();
    media.info();
    media.topology();
    const media_link_desc link = media.links("Sensor").links.at(0);
    media.ask(MEDIA_IOC_SETUP_LINK, link);
}

void call_subdev_ioctls(const Rig& rig) {
    const SubdevNode scaler = rig.subdev("Scaler");
    scaler.ask(VIDIOC_SUBDEV_QUERYCAP, v4l2_subdev_capability{});
    scaler.ask(uapi::subdev_g_client_cap, uapi::SubdevClientCap{});
    scaler.codes({0});
    scaler.sizes({0}, scaler.raw_format({0}).code);
    scaler.set_format({0}, scaler.format({0}));
    scaler.set_selection({0}, CROP, scaler.selection({0}, CROP));
    scaler.ask(VIDIOC_SUBDEV_S_CROP, scaler.ask(VIDIOC_SUBDEV_G_CROP, uapi::SubdevCrop{ACTIVE}));

    const SubdevNode router = rig.subdev("Deserializer", ACTIVE, traced_serdes);
    REQUIRE(router.set_routes(router.routes()) == 0);

    const SubdevNode timed = rig.subdev("Timed", ACTIVE, traced_own);
    timed.interval({0});
    timed.set_interval({0}, {1, 30});
    timed.ask(VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL,
              uapi::SubdevIntervalEnum{
                  .code = MEDIA_BUS_FMT_RGB888_1X24, .width = 64, .height = 48, .which = ACTIVE});
}

void call_control_ioctls(const Rig& rig) {
    const SubdevNode sensor = rig.subdev("imx219 1-0010", ACTIVE, traced_imx219);
    sensor.ask(VIDIOC_QUERYCTRL, v4l2_queryctrl{V4L2_CID_EXPOSURE});
    control_menu(sensor, V4L2_CID_TEST_PATTERN);
    set_control(sensor, V4L2_CID_EXPOSURE, get_control(sensor, V4L2_CID_EXPOSURE));
    ControlList numbers{{number_entry(V4L2_CID_EXPOSURE, 100)}};
    for (const u32 request : {u32{VIDIOC_TRY_EXT_CTRLS}, u32{VIDIOC_S_EXT_CTRLS}})
        REQUIRE(numbers.call(sensor, request) == 0);
    v4l2_area area{};
    ControlList both{{number_entry(V4L2_CID_EXPOSURE),
                      payload_entry(V4L2_CID_UNIT_CELL_SIZE, &area, sizeof area)}};
    REQUIRE(both.call(sensor, VIDIOC_G_EXT_CTRLS) == 0);
    subscribe(sensor, V4L2_EVENT_CTRL, V4L2_CID_EXPOSURE, V4L2_EVENT_SUB_FL_SEND_INITIAL);
    REQUIRE(take_events(sensor).size() == 1);
    sensor.ask(VIDIOC_UNSUBSCRIBE_EVENT, v4l2_event_subscription{V4L2_EVENT_ALL});
}

void call_format_ioctls(const VideoNode& node) {
    node.formats();
    node.ask(VIDIOC_S_FMT, node.ask(VIDIOC_TRY_FMT, node.raw_format()));
}

void call_isp_ioctls(const Rig& rig) {
    const VideoNode input(rig.path("Input", traced_isp));
    input.ask(VIDIOC_ENUMOUTPUT, v4l2_output{});
    input.ask(VIDIOC_S_OUTPUT, input.ask(VIDIOC_G_OUTPUT, u32{}));
    call_format_ioctls(VideoNode(rig.path("Statistics", traced_isp)));

    const MediaNode context = rig.media(traced_isp);
    input.ask(VIDIOC_BIND_CONTEXT, v4l2_context{static_cast<u32>(context.fd())});
    rig.subdev("ISP", ACTIVE, traced_isp)
        .ask(VIDIOC_SUBDEV_BIND_CONTEXT, v4l2_subdev_bind_context{static_cast<u32>(context.fd())});
}

void call_capture_ioctls(const Rig& rig) {
    const VideoNode node(rig.path("Capture"));
    call_format_ioctls(node);
    node.ask(VIDIOC_S_PRIORITY, node.ask(VIDIOC_G_PRIORITY, u32{}));
    node.ask(VIDIOC_ENUMINPUT, v4l2_input{});
    node.ask(VIDIOC_S_INPUT, node.ask(VIDIOC_G_INPUT, u32{}));
    node.ask(VIDIOC_ENUM_FRAMESIZES, v4l2_frmsizeenum{0, node.raw_format().fmt.pix.pixelformat});
    node.ask(VIDIOC_CREATE_BUFS,
             uapi::CreateBuffers{.count = 1, .memory = MMAP, .format = node.raw_format()});
    const UniqueFd exported(node.ask(VIDIOC_EXPBUF, v4l2_exportbuffer{node.type()}).fd);
    node.ask(uapi::remove_bufs, uapi::RemoveBuffers{.count = 1, .type = node.type()});
    CHECK(node.call(_IO('V', 250), 0) == ENOTTY);
}

// Returns the fields that `status` has while the stream runs.
Facts call_streaming_ioctls(const Rig& rig) {
    const SubdevNode sensor = rig.subdev("Timed", ACTIVE, traced_own);
    subscribe(sensor, V4L2_EVENT_FRAME_SYNC, 0);
    VideoNode node(rig.path("Planes", traced_own));
    call_format_ioctls(node);
    node.start();
    REQUIRE(node.call_on_buffer(VIDIOC_PREPARE_BUF, node.dequeue().index) == 0);
    node.buffer_flags(0);
    REQUIRE(!take_events(sensor).empty());
    Facts fields = status_fields(rig);
    node.stop();
    return fields;
}

void call_read(const Rig& rig) {
    const VideoNode node(rig.path("Capture"));
    char byte = 0;
    CHECK(read(node.fd(), &byte, 1) == 1);
}

}  // namespace

TEST_CASE("Released board files give the same graph, formats and status",
          "[release][library][clients]") {
    for (const char* kind : {"boards", "imports"}) {
        for (const fs::path& board : released_boards(kind)) {
            const Rig rig(board.string());
            check_as_released(
                beside(board, "graph"),
                output_of(Client(trixie, "media-ctl").command({"-d", rig.media_path(), "-p"})));
            check_as_released(beside(board, "formats"), video_formats(rig));
            check_fields_kept(beside(board, "status"), status_fields(rig));
        }
    }
}

TEST_CASE("Built-in boards keep their released entities, pads and links", "[release][library]") {
    for (const fs::path& board : released_boards("boards")) {
        INFO(board);
        const Facts released = graph_of(board);
        check_none_lost(released, graph_of(board.stem()));
    }
}

TEST_CASE("A dump's clone keeps its released entities, pads and links", "[release][library]") {
    for (const fs::path& board : released_boards("imports")) {
        INFO(board);
        const Facts released = graph_of(board);
        const std::string imported = output_of({subdevsim_path, "import", beside(board, "dump")});
        check_none_lost(released, graph_of(imported));
    }
}

TEST_CASE("A board that a release imported refuses what it did", "[release][library]") {
    const Rig rig((release_folder / "imports/camera.yaml").string());
    const SubdevNode sensor = rig.subdev("cam 1-0010");
    CHECK(sensor.codes({0}).size() > 100);
    CHECK(sensor.call(VIDIOC_G_CTRL, v4l2_control{V4L2_CID_EXPOSURE}) == ENOTTY);
    rig.subdev("isp").set_format({0}, "SRGGB10_1X10/64x48");
    rig.subdev("demux").set_format({0}, "YUYV8_1X16/64x48");
    VideoNode main(rig.path("main"));
    for (const auto& [format, error] : {std::pair{"YUYV/64x48", 0}, {"UYVY/64x48", EPIPE}}) {
        REQUIRE(main.set_format(format) == format);
        CHECK(main.try_to_start() == error);
    }
    CHECK(main.set_format("JPEG/64x48") == "YUYV/64x48");
}

TEST_CASE("The trace and a stream's status keep their released fields", "[release][library]") {
    const TempFolder folder;
    Words boards;
    for (const char* name : {"scaling.yaml", "serdes.yaml", "imx219.yaml", "isp.yaml"})
        boards.push_back(release_folder / "boards" / name);
    const Rig rig(boards + Words{traced_board}, {"--trace", folder / "trace", "--clock", "free"});
    call_media_ioctls(rig);
    call_subdev_ioctls(rig);
    call_control_ioctls(rig);
    call_isp_ioctls(rig);
    call_capture_ioctls(rig);
    call_read(rig);
    check_fields_kept(release_folder / "streaming.status", call_streaming_ioctls(rig));

    Facts fields;
    for (const std::string& line : lines_of(read_file(folder / "trace"))) {
        const auto call = nlohmann::json::parse(line);
        collect_fields(call, call.at("ioctl").get<std::string>(), fields);
    }
    check_fields_kept(release_folder / "trace.fields", fields);
}

}  // namespace subdevsim::test
