// What the daemon tells about its clients: the trace, -v and `status`.
#include <nlohmann/json.hpp>

#include "drivers/catalog/known_ioctls.hpp"
#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

namespace {

using nlohmann::json;

json read_trace(const std::string& path) {
    json calls = json::array();
    for (const std::string& line : lines_of(read_file(path))) calls.push_back(json::parse(line));
    return calls;
}

json last_with(const json& list, const std::string& key, const std::string& value) {
    for (size_t i = list.size(); i-- > 0;)
        if (list[i].at(key) == value) return list[i];
    throw std::runtime_error(fmt::format("no {} is {}", key, value));
}

// Checks each value that `expected` has, at any depth.
void check_includes(const json& actual, const std::string& expected) {
    const json found = actual.flatten();
    const json wanted = json::parse(expected).flatten();
    INFO(actual.dump());
    for (const auto& item : wanted.items()) {
        INFO(item.key());
        CHECK((found.contains(item.key()) ? found[item.key()].dump() : "absent") ==
              item.value().dump());
    }
}

}  // namespace

TEST_CASE("The trace and -v tell who called what, and why it failed", "[reports][clients]") {
    const TempFolder folder;
    const std::string trace = folder.write("trace", "an older trace\n");
    Rig rig({"scaling", "webcam"},
            {"--trace", trace, "-v", "--clock", "free", "--fault", "ioctl=G_INPUT,errno=EIO"});
    const auto last = [&](const char* ioctl) {
        return last_with(read_trace(trace), "ioctl", ioctl);
    };
    const time_t start = time(nullptr);
    Process client(Client(trixie, "v4l2-ctl")
                       .command({"-d", rig.path("Sensor"), "--set-subdev-fmt",
                                 "pad=0,width=99999,height=480"}));
    REQUIRE(client.wait().status == 0);
    const json set = last("VIDIOC_SUBDEV_S_FMT");
    check_includes(set, R"({"board": "scaling", "entity": "Sensor", "errno": null, "reason": null,
        "in": {"which": "ACTIVE", "pad": 0, "format": {"code": "SGRBG8_1X8", "width": 99999}},
        "out": {"format": {"height": 480}}})");
    CHECK(set["out"]["format"]["width"].get<u32>() == rig.subdev("Sensor").raw_format({0}).width);
    CHECK(set["pid"].get<pid_t>() == client.pid());
    CHECK(set["node"].get<std::string>() == rig.path("Sensor"));
    CHECK(set["time"].get<time_t>() >= start);

    VideoNode capture(rig.path("Capture"));
    CHECK(capture.try_to_start() == EPIPE);
    const json refused = last("VIDIOC_STREAMON");
    check_includes(refused, R"({"errno": "EPIPE", "in": {"type": 1}, "out": null})");
    CHECK_THAT(refused["reason"].get<std::string>(), Has("\"Frontend\":0"));
    CHECK(refused["file"].get<int>() != set["file"].get<int>());

    // The pid is the caller's, whoever opened the file, and not that of its thread.
    CHECK(succeeds_in_fork([&] { return capture.call(VIDIOC_G_INPUT, 0) == EIO; }));
    check_includes(last("VIDIOC_G_INPUT"), R"({"errno": "EIO", "reason": "injected by fault 1"})");
    CHECK(last("VIDIOC_G_INPUT")["pid"].get<pid_t>() != getpid());
    CHECK(last("VIDIOC_G_INPUT")["file"].get<int>() == refused["file"].get<int>());
    std::jthread([&] { capture.call(_IO('V', 250), 0); }).join();
    check_includes(last("0x000056fa"),
                   fmt::format(R"({{"errno": "ENOTTY", "pid": {}}})", getpid()));

    const VideoNode webcam(rig.path("Capture", 1));
    CHECK(ControlList{{number_entry(V4L2_CID_BRIGHTNESS, -999)}}.call(webcam, VIDIOC_S_EXT_CTRLS) ==
          0);
    check_includes(last("VIDIOC_S_EXT_CTRLS"), R"({"in": {"controls": [{"value": -999}]},
        "out": {"controls": [{"name": "Brightness", "value": -64}]}})");
    webcam.ask(VIDIOC_ENUM_FRAMESIZES, v4l2_frmsizeenum{0, V4L2_PIX_FMT_YUYV});
    check_includes(last("VIDIOC_ENUM_FRAMESIZES"),
                   R"({"out": {"discrete": {"width": 640, "height": 480}}})");
    char bytes[100];
    CHECK(read(webcam.fd(), bytes, sizeof bytes) == 100);
    check_includes(last("read"), R"({"in": {"size": 100}, "out": {"size": 100}})");

    const std::string log = rig.daemon().err();
    CHECK_THAT(log,
               Has(fmt::format("pid {} file {} \"Sensor\" VIDIOC_SUBDEV_S_FMT {{which=ACTIVE pad=0",
                               client.pid(), set["file"].get<int>())));
    CHECK_THAT(log, Has("\"Capture\" VIDIOC_STREAMON {type=1} -> EPIPE: "));
}

TEST_CASE("The trace names every ioctl, and decodes those that have a printer", "[reports]") {
    const TempFolder folder;
    const Rig rig({R"(version: 1
entities:
  - {name: Sensor, type: sensor, format: Y8_1X8/64x64, controls: [{name: brightness, max: 9}]}
  - {name: Capture, type: capture, format: GREY/64x64}
  - {name: Output, type: output, format: RGB3/64x64}
)"},
                  {"--trace", folder / "trace"});
    size_t calls = 0;
    for (const auto& listed : rig.nodes()) {
        const OpenNode node(listed.path, O_RDWR | O_NONBLOCK);
        for (const IoctlRow& info : known_ioctls()) {
            if (listed.name == "Sensor" && info.request == VIDIOC_DQEVENT) {
                subscribe(node, V4L2_EVENT_CTRL, V4L2_CID_BRIGHTNESS,
                          V4L2_EVENT_SUB_FL_SEND_INITIAL);
                ++calls;
            }
            node.call_at(info.request, std::vector<u8>(_IOC_SIZE(info.request)).data());
            ++calls;
        }
    }
    const json trace = read_trace(folder / "trace");
    CHECK(trace.size() == calls);
    for (const IoctlRow& info : known_ioctls()) {
        INFO(info.name);
        const bool gives = _IOC_DIR(info.request) & _IOC_WRITE;
        bool named = false;
        bool decoded = false;
        for (const json& call : trace) {
            if (call["ioctl"] != info.name) continue;
            named = true;
            decoded |= !call[gives ? "in" : "out"].empty();
            if (call["errno"].is_null())
                CHECK(call["out"].is_object() == ((_IOC_DIR(info.request) & _IOC_READ) != 0));
            else
                CHECK_FALSE(call["reason"].get<std::string>().empty());
        }
        CHECK(named);
        CHECK(decoded == (info.print != nullptr));
    }
}

TEST_CASE("Names stay text in the trace, the log and the status", "[reports]") {
    // JSON's escapes are YAML's too.
    const json name = "a\"},{\\\n\x1b[2J%s{}\u00e9";
    const TempFolder folder;
    Rig rig({fmt::format("version: 1\nname: {0}\nentities: [{{name: {0}, type: lens}}]\n",
                         name.dump())},
            {"--trace", folder / "trace", "-v"});
    const OpenNode lens(rig.nodes().at(1).path);
    lens.ask(VIDIOC_SUBDEV_QUERYCAP, v4l2_subdev_capability{});
    // A client's own bytes need not even be UTF-8.
    media_entity_desc entity{MEDIA_ENT_ID_FLAG_NEXT};
    std::memset(entity.name, 0xff, sizeof entity.name);
    rig.media().ask(MEDIA_IOC_ENUM_ENTITIES, entity);

    const json trace = read_trace(folder / "trace");
    REQUIRE(trace.size() == 2);
    check_includes(
        trace,
        fmt::format(
            R"([{{"board": {0}, "entity": {0}}}, {{"entity": null, "out": {{"name": {0}}}}}])",
            name.dump()));
    check_includes(json::parse(rig.tell({"status", "--json"})).at("boards").at(0),
                   fmt::format(R"({{"name": {0}, "entities": [{{"name": {0}}}]}})", name.dump()));
    CHECK(lines_of(rig.daemon().err()).size() == 2);
    CHECK_THAT(rig.daemon().err() + rig.tell({"status"}), !Has("\x1b"));
}

TEST_CASE("`status` shows what clients have configured", "[reports][clients]") {
    const Rig rig({small_board, "scaling", small_serdes()}, free_clock);
    Client(trixie, "media-ctl")(
        {"-d", rig.media_path(1), "-l", "'Frontend':1->'Scaler':0[0]", "-V",
         "'Scaler':0[fmt:SGRBG8_1X8/800x600 crop:(8,4)/640x480 compose:(0,0)/320x240]"});
    rig.subdev("Scaler", TRY, 1).set_format({0}, "SGRBG8_1X8/64x64");
    CHECK(rig.subdev("Deserializer", ACTIVE, 2).set_routes("1/0->4/3") == 0);
    VideoNode capture(rig.path("Capture"));
    set_control(capture, V4L2_CID_CONTRAST, 7);
    capture.start(3);
    for (int frame = 0; frame < 3; ++frame) capture.dequeue();

    // Through CUSE, the daemon learns of a close a little later.
    json boards;
    CHECK(eventually([&] {
        boards = json::parse(rig.tell({"status", "--json"})).at("boards");
        return boards.at(1).at("open_files").empty() && boards.at(2).at("open_files").empty();
    }));
    const auto entity = [&](size_t board, const char* name) {
        return last_with(boards[board]["entities"], "name", name);
    };
    check_includes(boards[0], R"({"name": "small", "plugged": true,
        "streams": [{"capture": "Capture", "origins": ["Sensor"], "frames": 3}]})");
    check_includes(boards[0], fmt::format(R"({{"open_files": [{{"pid": {}, "node": "{}"}}]}})",
                                          getpid(), rig.path("Capture")));
    check_includes(entity(0, "Capture"), R"({"buffers": 3, "streaming": true,
        "format": {"pixelformat": "RGB3", "width": 64, "height": 48}})");
    check_includes(last_with(entity(0, "Bridge")["controls"], "name", "Contrast"),
                   R"({"value": 7})");
    check_includes(entity(0, "Sensor"), R"({"pads": [{"streams": [{"streaming": true}]}]})");
    check_includes(entity(1, "Scaler"), R"({"pads": [{"flags": ["sink"], "streams": [{
        "streaming": false, "format": {"code": "SGRBG8_1X8", "width": 800},
        "crop": {"left": 8, "top": 4, "width": 640, "height": 480}, "compose": {"width": 320}}]}]})");
    check_includes(boards[1]["links"], R"([{"flags": ["enabled", "immutable"]},
        {"source": {"entity": "Frontend", "pad": 1}, "sink": {"entity": "Scaler"}, "flags": []}])");
    check_includes(entity(2, "Deserializer"),
                   R"({"routes": [{"sink_pad": 1, "source_stream": 3, "active": true}]})");
    size_t nodes = 0;
    for (const json& board : boards)
        for (const json& node : board.at("nodes")) {
            CHECK(node["path"].get<std::string>() == rig.nodes().at(nodes++).path);
            CHECK(device_number(node["path"]) == makedev(node["major"], node["minor"]));
        }
    CHECK(nodes == rig.nodes().size());

    const std::string words = rig.tell({"status"});
    for (const std::string& part :
         Words{"board \"small\" " + rig.media_path(), "RGB3/64x48, 3 buffers, streaming",
               "control \"Contrast\": 7", "stream into \"Capture\": 3 frames", "crop:(8,4)/640x480",
               "\"Scaler\":0 (disabled)",
               fmt::format("{}, by pid {}", rig.path("Capture"), getpid())})
        CHECK_THAT(words, Has(part));
}

}  // namespace subdevsim::test
