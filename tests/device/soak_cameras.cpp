#include "tests/device/soak_cameras.hpp"

#include "tests/support/hdmi_nodes.hpp"
#include "tests/support/pisp_nodes.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/texts.hpp"
#include "uapi/rkisp1.hpp"

namespace subdevsim::test::soak {
namespace {

constexpr std::array scene_colors{"red", "green", "blue"};

// The sensors share a name, so that one command changes all their scenes and no other.
constexpr char eye[] = "Eye";
constexpr u16 frame_width = 128, frame_height = 96;
const std::string frame_size = fmt::format("{}x{}", frame_width, frame_height);
const std::string sensor_format = "SRGGB10_1X10/" + frame_size;

template <class Structure>
std::vector<u8> as_parameters(const Structure& structure) {
    const auto* start = reinterpret_cast<const u8*>(&structure);
    return {start, start + sizeof structure};
}

// One board of the rig, which may have several media devices.
struct BoardAt {
    const Rig& rig;
    size_t device;

    void link(const std::string& from, const std::string& to) const {
        REQUIRE(rig.media(device).setup_link(from, to, MEDIA_LNK_FL_ENABLED) == 0);
    }
    SubdevNode subdev(const std::string& name) const { return rig.subdev(name, ACTIVE, device); }
    std::string path(const std::string& name) const { return rig.path(name, device); }
    std::string formatted(const std::string& name, const std::string& fourcc,
                          const std::string& size = frame_size) const {
        REQUIRE(VideoNode(path(name)).set_format(fourcc + '/' + size) == fourcc + '/' + size);
        return path(name);
    }
    BoardAt next() const { return {rig, device + 1}; }
};

CameraRoute set_up_rpi4(const BoardAt& receiver) {
    const BoardAt isp = receiver.next();
    receiver.subdev(eye).set_format({0}, sensor_format);
    return {
        "rpi4",
        {{{{receiver.formatted("unicam-image", "RG10")}}},
         {{{isp.formatted("bcm2835-isp0-capture1", "RGB3")}, {isp.path("bcm2835-isp0-capture3")}},
          isp.formatted("bcm2835-isp0-output0", "RG10")}}};
}

CameraRoute set_up_rpi5(const BoardAt& front) {
    const BoardAt back = front.next();
    front.link("csi2:1", "pisp-fe:0");
    front.link("rp1-cfe-fe-config:0", "pisp-fe:1");
    front.link("pisp-fe:2", "rp1-cfe-fe-image0:0");
    front.link("pisp-fe:4", "rp1-cfe-fe-stats:0");
    v4l2_mbus_framefmt format = front.subdev(eye).raw_format({0});
    front.subdev("csi2").set_raw_format({0}, format);
    format.code = MEDIA_BUS_FMT_SRGGB16_1X16;
    front.subdev("csi2").set_raw_format({1}, format);
    front.subdev("pisp-fe").set_raw_format({0}, format);

    const ImageLayout raw{frame_width, frame_height, ImageLayout::depth_16, 2 * frame_width};
    FrontEndConfig measuring{.streaming = 1, .input = raw, .changed = ~0U};
    measuring.enabled =
        FrontEndConfig::input_block | FrontEndConfig::output_block | FrontEndConfig::awb_block;
    measuring.branches[0].output = raw;
    measuring.awb.first_zone = {0, 0, 4, 2};
    measuring.awb.limits.fill({0, 0xffff});

    BackEndConfig job{.bayer_enabled = BackEndConfig::bayer_input,
                      .rgb_enabled = BackEndConfig::output_block,
                      .input = raw,
                      .tile_count = 1};
    job.outputs[0].layout = {frame_width, frame_height, ImageLayout::three_channels,
                             3 * frame_width};
    job.outputs[0].limits.fill({0, 0xffff});
    job.tiles[0] = {.input = {0, 0, frame_width, frame_height},
                    .output_width = {frame_width},
                    .output_height = {frame_height}};
    return {"rpi5",
            {{{{front.formatted("rp1-cfe-fe-image0", "RG16")},
               {front.path("rp1-cfe-fe-stats")},
               {front.path("rp1-cfe-fe-config"), as_parameters(measuring)}}},
             {{{back.formatted("pispbe-output0", "RGB3")},
               {back.path("pispbe-config"), as_parameters(job)}},
              back.formatted("pispbe-input", "RG16")}}};
}

CameraRoute set_up_rk3399(const BoardAt& board) {
    const std::string whole = "(0,0)/" + frame_size;
    const SubdevNode isp = board.subdev("rkisp1_isp");
    const SubdevNode resizer = board.subdev("rkisp1_resizer_mainpath");
    board.subdev("rkisp1_csi").set_format({0}, sensor_format);
    isp.set_format({0}, sensor_format);
    for (const u32 pad : {0, 2}) isp.set_selection({pad}, CROP, whole);
    for (const u32 pad : {0, 1}) resizer.set_format({pad}, "YUYV8_2X8/" + frame_size);
    resizer.set_selection({0}, CROP, whole);
    REQUIRE(
        board.rig.media(board.device).setup_link("rkisp1_isp:2", "rkisp1_resizer_selfpath:0", 0) ==
        0);

    const u32 exposure = uapi::rkisp1::exposure_module.fixed_bit;
    return {"rk3399",
            {{{{board.formatted("rkisp1_mainpath", "YUYV")},
               {board.path("rkisp1_stats")},
               {board.path("rkisp1_params"),
                as_parameters(uapi::rkisp1::FixedHeader{exposure, exposure, 0})}}}}};
}

CameraRoute set_up_imx8mp(const BoardAt& board) {
    board.link("Eye:0", "csis-32e40000.csi:0");
    for (const char* name : {eye, "csis-32e40000.csi", "crossbar", "mxc_isi.0"})
        board.subdev(name).set_format({0}, "UYVY8_1X16/160x120");
    return {"imx8mp", {{{{board.formatted("mxc_isi.0.capture", "YUYV", "160x120")}}}}};
}

CameraRoute set_up_ipu3(const BoardAt& receiver) {
    const BoardAt imgu = receiver.next();
    const std::string pipe = "ipu3-imgu 0";
    receiver.link("Eye:0", "ipu3-csi2 0:0");
    receiver.subdev("ipu3-csi2 0").set_format({0}, sensor_format);
    imgu.link(pipe + " input:0", pipe + ":0");
    imgu.link(pipe + ":4", pipe + " 3a stat:0");
    const SubdevNode stages = imgu.subdev(pipe);
    stages.set_format({0}, "FIXED/" + frame_size);
    for (const u32 target : {CROP, COMPOSE})
        stages.set_selection({0}, target, "(0,0)/" + frame_size);
    return {"ipu3",
            {{{{receiver.formatted("ipu3-cio2 0", "ip3r")}}},
             {{{imgu.formatted(pipe + " output", "NV12")}, {imgu.path(pipe + " 3a stat")}},
              imgu.formatted(pipe + " input", "ip3r")}}};
}

// The imx219 has no small mode, and a real one's pixel array would be slow to draw. Its filters
// are made ideal, since no client here tunes a colour matrix.
std::string with_small_imx219(const std::string& name, const std::string& separator) {
    std::string keys = "model: imx219";
    for (const char* key :
         {"name: Eye", "pattern: red", "pixel_array: 144x112", "active_area: '(8,8)/128x96'",
          "modes: [{size: 128x96, frame_length: 1763}]",
          "color_response: {mixing: [[1, 0, 0], [0, 1, 0], [0, 0, 1]]}"})
        keys += separator + key;
    return resized_board(name, "model: imx219", keys);
}

bool claim(const VideoNode& node) {
    const int error = node.call(VIDIOC_REQBUFS, v4l2_requestbuffers{1, node.type(), DMABUF});
    if (error != 0 && error != EBUSY)
        throw std::system_error(error, std::generic_category(), "REQBUFS");
    return error == 0;
}

// Red, green and blue of a pixel in RGB3, YUYV or NV12, less a level that they share.
std::array<double, 3> tint_at(const v4l2_pix_format& format, const Frame& frame, size_t x,
                              size_t y) {
    const auto byte = [&](size_t index) -> double { return frame.bytes.at(index); };
    const size_t pixel = y * format.width + x;
    if (format.pixelformat == V4L2_PIX_FMT_RGB24)
        return {byte(3 * pixel), byte(3 * pixel + 1), byte(3 * pixel + 2)};
    const bool is_packed = format.pixelformat == V4L2_PIX_FMT_YUYV;
    const size_t chroma =
        is_packed ? pixel / 2 * 4 + 1 : (format.height + y / 2) * format.width + x / 2 * 2;
    const double u = byte(chroma) - 128, v = byte(chroma + (is_packed ? 2 : 1)) - 128;
    return {1.402 * v, -0.344 * u - 0.714 * v, 1.772 * u};
}

// Exposure and tone curves differ from board to board, so this asks only which colour is clearly
// the strongest, all over the frame.
std::optional<size_t> scene_color_of(const v4l2_pix_format& format, const Frame& frame) {
    constexpr double least_lead = 8;
    std::set<size_t> colors;
    for (size_t y = 4; y < format.height; y += 22) {
        for (size_t x = 4; x < format.width; x += 24) {
            auto tint = tint_at(format, frame, x, y);
            colors.insert(std::ranges::max_element(tint) - tint.begin());
            std::ranges::sort(tint);
            if (tint[2] - tint[1] < least_lead) return std::nullopt;
        }
    }
    return colors.size() == 1 ? std::optional(*colors.begin()) : std::nullopt;
}

}  // namespace

void show_next_scene(const Rig& rig, SceneCount& scenes) {
    const char* color = scene_colors[++scenes.asked_for % scene_colors.size()];
    rig.tell({"scene", fmt::format("entity={},pattern={}", eye, color)});
    ++scenes.in_force;
}

Words real_boards() {
    const std::string hdmi = resized_board("hdmi", "1280x720", frame_size);
    const std::string webcam =
        replaced(resized_board("webcam", "640x480", frame_size), "Sensor", eye);
    return {
        with_small_imx219("rpi4", ", "),
        with_small_imx219("rpi5", "\n    "),
        with_small_imx219("rk3399", ", "),
        resized_board("imx8mp", "model: ov5640", "model: ov5640, name: Eye, pattern: red"),
        with_small_imx219("ipu3", ", "),
        replaced(replaced(hdmi, hdmi_bridge_name, eye), "    pads:", "    pattern: red\n    pads:"),
        replaced(webcam, "    lamp_hz:", "    pattern: red\n    lamp_hz:")};
}

std::vector<CameraRoute> set_up_real_cameras(const Rig& rig, size_t first_device) {
    const auto at = [&](size_t device) { return BoardAt{rig, first_device + device}; };
    return {set_up_rpi4(at(0)),
            set_up_rpi5(at(2)),
            set_up_rk3399(at(4)),
            set_up_imx8mp(at(5)),
            set_up_ipu3(at(6)),
            {"hdmi", {{{{at(8).formatted("Capture", "RGB3")}}}}},
            {"webcam", {{{{at(9).formatted("Capture", "YUYV")}}}}}};
}

bool CameraStream::start() {
    // A killed client's files close one by one, so any of them may still be busy.
    for (const CameraRoute::Pass& plan : route_.passes) {
        Pass& pass = passes_.emplace_back();
        for (const CameraRoute::Node& node : plan.nodes)
            if (!claim(pass.nodes.emplace_back(node.path))) return false;
        if (!plan.input.empty() && !claim(pass.input.emplace(plan.input))) return false;
    }

    const u32 scene = scenes_.in_force;
    auto plan = route_.passes.begin();
    for (Pass& pass : passes_) {
        auto planned = (plan++)->nodes.begin();
        for (VideoNode& node : pass.nodes) {
            const u32 count = node.allocate(2, DMABUF);
            if (scenes_when_queued_.empty()) scenes_when_queued_.assign(count, scene);
            for (u32 index = 0; index < count; ++index) {
                std::ranges::copy(planned->parameters, node.memory(index).begin());
                node.queue(index);
            }
            node.ask(VIDIOC_STREAMON, node.type());
            ++planned;
        }
        if (!pass.input) continue;
        pass.input->allocate(1, DMABUF);
        pass.input->ask(VIDIOC_STREAMON, pass.input->type());
    }
    return true;
}

// Takes a buffer of each node, and queues it again. Returns the picture.
Frame CameraStream::run(const Pass& pass) {
    std::vector<Frame> frames;
    for (const VideoNode& node : pass.nodes) {
        const Frame& frame = frames.emplace_back(node.dequeue());
        const bool is_output = V4L2_TYPE_IS_OUTPUT(node.type());
        const auto is_set = [](u8 byte) { return byte != 0; };
        if (frame.flags & V4L2_BUF_FLAG_ERROR || std::ranges::none_of(frame.bytes, is_set))
            throw std::runtime_error(route_.board + " gave a bad or empty buffer");
        if (!is_output) std::memset(node.memory(frame.index).data(), 0, frame.bytes.size());
        node.queue(frame.index);
    }
    return frames.front();
}

u32 CameraStream::take_frame() {
    const u32 earliest = scenes_when_queued_.front();
    scenes_when_queued_.pop_front();
    scenes_when_queued_.push_back(scenes_.in_force);
    Frame frame;
    for (const Pass& pass : passes_) {
        if (pass.input) {
            const std::span<u8> memory = pass.input->memory(0);
            if (frame.bytes.size() != memory.size())
                throw std::runtime_error(route_.board + " gave a raw frame of another size");
            std::memcpy(memory.data(), frame.bytes.data(), memory.size());
            pass.input->queue(0);
        }
        frame = run(pass);
        if (pass.input) pass.input->dequeue();
    }
    const auto color = scene_color_of(passes_.back().nodes.front().raw_format().fmt.pix, frame);
    for (u32 scene = earliest; scene <= scenes_.asked_for; ++scene)
        if (scene % scene_colors.size() == color) return scene;
    throw std::runtime_error(fmt::format("a frame of {} shows {}, in scene {}", route_.board,
                                         color ? scene_colors[*color] : "no scene", earliest));
}

}  // namespace subdevsim::test::soak
