// The formats, rates and controls of a UVC camera.
// clang-format off
#include <cstdio>  // jpeglib.h needs FILE and size_t before it
#include <jpeglib.h>
// clang-format on

#include <poll.h>

#include "tests/support/controls.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {
namespace {

const Words webcam_flags = {"--clock", "free"};

// The built-in board, with other keys for its sensor or its node.
std::string webcam_with(const std::string& type, const Words& keys) {
    std::string board = read_file(TEST_SOURCE_DIR "/drivers/boards/webcam.yaml");
    const std::string line = "    type: " + type + '\n';
    for (const std::string& key : keys)
        board.insert(board.find(line) + line.size(), "    " + key + '\n');
    return board;
}

std::string text_of_interval(const v4l2_fract& interval) {
    return fmt::format("{}/{}", interval.numerator, interval.denominator);
}

Words webcam_intervals(const VideoNode& node, u32 fourcc, u32 width, u32 height) {
    Words intervals;
    for (const auto& entry :
         node.enumerate(VIDIOC_ENUM_FRAMEINTERVALS, v4l2_frmivalenum{0, fourcc, width, height}))
        intervals.push_back(text_of_interval(entry.discrete));
    return intervals;
}

std::string webcam_interval(const VideoNode& node) {
    return text_of_interval(
        node.ask(VIDIOC_G_PARM, v4l2_streamparm{node.type()}).parm.capture.timeperframe);
}

std::string set_webcam_interval(const VideoNode& node, v4l2_fract interval) {
    v4l2_streamparm parameters{node.type()};
    parameters.parm.capture.timeperframe = interval;
    return text_of_interval(node.ask(VIDIOC_S_PARM, parameters).parm.capture.timeperframe);
}

// Checks that it is one whole 4:2:2 JPEG of this size, and returns its luma.
std::vector<u8> luma_of_jpeg(const std::vector<u8>& bytes, u32 width, u32 height) {
    REQUIRE(bytes.size() > 2);
    CHECK((bytes[bytes.size() - 2] == 0xff && bytes.back() == JPEG_EOI));
    jpeg_decompress_struct decoder{};
    jpeg_error_mgr errors{};
    decoder.err = jpeg_std_error(&errors);
    errors.error_exit = [](j_common_ptr) { throw std::runtime_error("the frame is no JPEG"); };
    jpeg_create_decompress(&decoder);
    jpeg_mem_src(&decoder, bytes.data(), bytes.size());
    jpeg_read_header(&decoder, TRUE);
    REQUIRE((decoder.image_width == width && decoder.image_height == height));
    CHECK((decoder.comp_info[0].h_samp_factor == 2 && decoder.comp_info[0].v_samp_factor == 1));
    decoder.out_color_space = JCS_GRAYSCALE;
    jpeg_start_decompress(&decoder);
    std::vector<u8> luma(size_t{width} * height);
    for (size_t y = 0; y < height; ++y) {
        JSAMPROW row = &luma[y * width];
        jpeg_read_scanlines(&decoder, &row, 1);
    }
    jpeg_finish_decompress(&decoder);
    CHECK(errors.num_warnings == 0);
    jpeg_destroy_decompress(&decoder);
    return luma;
}

// A frame of YUYV at 320x240.
struct WebcamPicture {
    std::vector<u8> bytes;

    int luma(size_t x, size_t y) const { return bytes.at((y * 320 + x) * 2); }
    double mean(size_t first, size_t step) const {
        double sum = 0;
        for (size_t i = first; i < bytes.size(); i += step) sum += bytes[i];
        return sum * static_cast<double>(step) / static_cast<double>(bytes.size());
    }
    double brightness() const { return mean(0, 2); }
    double redness() const { return mean(3, 4) - mean(1, 4); }
    int banding() const {
        std::set<int> levels;
        for (size_t y = 0; y < 240; ++y) levels.insert(luma(0, y));
        return *levels.rbegin() - *levels.begin();
    }
};

struct SmallWebcam {
    explicit SmallWebcam(const Words& scene)
        : rig({webcam_with("uvc-camera", scene)}, webcam_flags) {
        node.set_format("YUYV/320x240");
    }
    WebcamPicture picture() { return {node.capture().bytes}; }
    WebcamPicture picture_with(u32 id, s32 value) {
        set_control(node, id, value);
        return picture();
    }

    Rig rig;
    VideoNode node{rig.path("Capture")};
};

}  // namespace

TEST_CASE("The webcam chooses sizes and rates as uvcvideo does", "[webcam]") {
    const Rig rig({"webcam"}, webcam_flags);
    VideoNode node(rig.path("Capture"));
    CHECK((node.capabilities() & (V4L2_CAP_IO_MC | V4L2_CAP_READWRITE)) == V4L2_CAP_READWRITE);
    CHECK(node.formats() == Words{"YUYV", "MJPG"});
    CHECK(node.format() == "YUYV/640x480");
    CHECK(webcam_interval(node) == "1/30");
    const v4l2_input input = node.ask(VIDIOC_ENUMINPUT, v4l2_input{});
    CHECK(std::string(reinterpret_cast<const char*>(input.name)) == "Camera 1");
    CHECK(webcam_intervals(node, V4L2_PIX_FMT_YUYV, 1280, 720) == Words{"1/10", "1/5"});
    CHECK(webcam_intervals(node, V4L2_PIX_FMT_MJPEG, 1280, 720) ==
          Words{"1/30", "1/25", "1/20", "1/15", "1/10", "1/5"});
    CHECK(webcam_intervals(node, V4L2_PIX_FMT_MJPEG, 1280, 721).empty());

    // By the sum of the sides' differences, this would be 1920x1080.
    CHECK(node.set_format("MJPG/1920x650") == "MJPG/1280x720");
    const v4l2_pix_format pix = node.raw_format().fmt.pix;
    CHECK(pix.bytesperline == 0);
    CHECK(pix.sizeimage == 1280 * 720 * 2);
    CHECK(pix.xfer_func == V4L2_XFER_FUNC_709);
    CHECK(node.set_format("RGB3/1x1") == "YUYV/320x240");
    CHECK(set_webcam_interval(node, {0, 1}) == "1/30");
    CHECK(set_webcam_interval(node, {1, 0}) == "1/5");
    CHECK(set_webcam_interval(node, {3, 20}) == "1/5");
    CHECK(set_webcam_interval(node, {1, 16}) == "1/15");

    node.start();
    const Frame first = node.next();
    CHECK(std::abs(node.next().time_us - first.time_us - 66'667) <= 1);
    CHECK((first.flags & V4L2_BUF_FLAG_TSTAMP_SRC_MASK) == V4L2_BUF_FLAG_TSTAMP_SRC_SOE);
    CHECK(node.call(VIDIOC_S_PARM, v4l2_streamparm{node.type()}) == EBUSY);
    CHECK(node.call(VIDIOC_S_FMT, node.raw_format()) == EBUSY);
    node.stop();
    node.set_format("YUYV/320x240");
    CHECK(webcam_interval(node) == "1/30");
}

TEST_CASE("Every format and size of the webcam streams", "[webcam][preload]") {
    const Rig rig({"webcam"}, webcam_flags);
    VideoNode node(rig.path("Capture"));
    for (const u32 fourcc : {V4L2_PIX_FMT_YUYV, V4L2_PIX_FMT_MJPEG}) {
        const auto sizes = node.enumerate(VIDIOC_ENUM_FRAMESIZES, v4l2_frmsizeenum{0, fourcc});
        CHECK(sizes.size() == 7);
        for (const v4l2_frmsizeenum& entry : sizes) {
            const auto [width, height] = entry.discrete;
            const auto format = fmt::format("{}/{}x{}", fourcc_text(fourcc), width, height);
            REQUIRE(node.set_format(format) == format);
            const Frame frame = node.capture();
            if (fourcc == V4L2_PIX_FMT_MJPEG)
                luma_of_jpeg(frame.bytes, width, height);
            else
                CHECK(frame.bytes.size() == size_t{width} * height * 2);
        }
    }
}

TEST_CASE("MJPG shows the picture of YUYV, by every way of taking frames", "[webcam]") {
    SmallWebcam webcam({});
    const WebcamPicture raw = webcam.picture();
    webcam.node.set_format("MJPG/320x240");
    const std::vector<u8> jpeg = webcam.node.capture().bytes;
    CHECK(jpeg.size() < raw.bytes.size() / 4);
    const std::vector<u8> luma = luma_of_jpeg(jpeg, 320, 240);
    double error = 0;
    for (size_t i = 0; i < luma.size(); ++i)
        error += std::abs(luma[i] - (raw.bytes[2 * i] - 16) * 255.0 / 219);
    CHECK(error / static_cast<double>(luma.size()) < 2);

    for (const u32 memory : usable_memory_types())
        CHECK((webcam.node.capture(memory).bytes == jpeg));
    for (int frame = 0; frame < 2; ++frame) {
        std::vector<u8> bytes(raw.bytes.size());
        REQUIRE(read(webcam.node.fd(), bytes.data(), bytes.size()) == std::ssize(jpeg));
        CHECK(std::equal(jpeg.begin(), jpeg.end(), bytes.begin()));
    }
}

TEST_CASE("A camera of one's own has its rates, and fits noise into any buffer", "[webcam]") {
    const Rig rig({R"(version: 1
entities:
  - name: Capture
    type: uvc-capture
    format: JPEG/160x120
    formats: [JPEG]
    sizes: [{size: 160x120, intervals: [1/15, 1/60, 1/30]}, 2x2, 47x45, 2x512, 2048x1]
  - {name: Sensor, type: uvc-camera, format: YUYV8_1X16/160x120, pattern: noise}
links:
  - {from: "Sensor:0", to: "Capture:0", flags: [enabled]}
)"},
                  webcam_flags);
    VideoNode node(rig.path("Capture"));
    CHECK(webcam_intervals(node, V4L2_PIX_FMT_JPEG, 160, 120) == Words{"1/60", "1/30", "1/15"});
    CHECK(webcam_interval(node) == "1/15");
    for (const v4l2_frmsizeenum& entry :
         node.enumerate(VIDIOC_ENUM_FRAMESIZES, v4l2_frmsizeenum{0, V4L2_PIX_FMT_JPEG})) {
        const auto [width, height] = entry.discrete;
        CAPTURE(width, height);
        node.set_format(fmt::format("JPEG/{}x{}", width, height));
        const Frame frame = node.capture();
        CHECK_FALSE(frame.flags & V4L2_BUF_FLAG_ERROR);
        CHECK(frame.bytes.size() <= node.plane_sizes()[0]);
        luma_of_jpeg(frame.bytes, width, height);
    }
}

// Go polls each file as it opens it.
TEST_CASE("Polling the webcam keeps nobody from it, but reading does", "[webcam]") {
    const Rig rig({webcam_with("uvc-capture", {GENERATE("exclusive: false", "exclusive: true")})},
                  webcam_flags);
    VideoNode polled(rig.path("Capture"));
    CHECK(polled.poll_until(POLLIN) == POLLIN);
    CHECK(VideoNode(rig.path("Capture")).set_format("YUYV/320x240") == "YUYV/320x240");
    CHECK(polled.poll_until(POLLIN) == POLLIN);
    CHECK(polled.capture().bytes.size() == 320 * 240 * 2);

    char byte = 0;
    CHECK(polled.poll_until(POLLIN) == POLLIN);
    CHECK(read(polled.fd(), &byte, 1) == 1);
    CHECK(polled.call(VIDIOC_REQBUFS, v4l2_requestbuffers{2, polled.type(), USERPTR}) == EBUSY);
}

TEST_CASE("An exclusive camera belongs to the file that configured it", "[webcam]") {
    const Rig rig(webcam_with("uvc-capture", {"exclusive: true"}));
    std::optional<VideoNode> first(rig.path("Capture"));
    VideoNode second(rig.path("Capture"));
    first->set_format("MJPG/320x240");
    CHECK(second.call(VIDIOC_TRY_FMT, second.raw_format()) == 0);
    CHECK(second.call(VIDIOC_S_FMT, second.raw_format()) == EBUSY);
    CHECK(second.call(VIDIOC_S_PARM, v4l2_streamparm{second.type()}) == EBUSY);
    CHECK(second.call(VIDIOC_S_INPUT, u32{0}) == EBUSY);
    CHECK(second.call(VIDIOC_REQBUFS, v4l2_requestbuffers{2, second.type(), USERPTR}) == EBUSY);
    CHECK(set_control(second, V4L2_CID_GAIN, 5) == 5);

    first->allocate(0);
    CHECK(second.call(VIDIOC_S_INPUT, u32{0}) == 0);
    CHECK(first->call(VIDIOC_S_INPUT, u32{0}) == EBUSY);
    second.allocate(0);
    first->set_format("YUYV/320x240");
    first.reset();
    CHECK(eventually([&] { return second.call(VIDIOC_S_INPUT, u32{0}) == 0; }));
}

TEST_CASE("The webcam's manual controls are refused while their mode is automatic", "[webcam]") {
    const Rig rig("webcam");
    const VideoNode node(rig.path("Capture"));
    CHECK(control_menu(node, V4L2_CID_EXPOSURE_AUTO) ==
          Words{"", "Manual Mode", "", "Aperture Priority Mode"});
    CHECK(node.call(VIDIOC_S_CTRL, v4l2_control{V4L2_CID_EXPOSURE_AUTO, 0}) == EINVAL);

    using Pair = std::tuple<u32, u32, s32>;
    for (const auto& [id, master, manual] :
         {Pair{V4L2_CID_EXPOSURE_ABSOLUTE, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL},
          Pair{V4L2_CID_WHITE_BALANCE_TEMPERATURE, V4L2_CID_AUTO_WHITE_BALANCE, 0}}) {
        const s32 automatic = get_control(node, master);
        CHECK(query_control(node, id).flags & V4L2_CTRL_FLAG_INACTIVE);
        CHECK(node.call(VIDIOC_S_CTRL, v4l2_control{id, 2000}) == EACCES);
        ControlList alone{{number_entry(id, 2000)}};
        CHECK(alone.call(node, VIDIOC_TRY_EXT_CTRLS) == 0);
        CHECK(alone.call(node, VIDIOC_S_EXT_CTRLS) == EACCES);
        CHECK(alone.error_idx == 1);

        ControlList to_manual{{number_entry(id, 2000), number_entry(master, manual)}};
        CHECK(to_manual.call(node, VIDIOC_S_EXT_CTRLS) == 0);
        CHECK(get_control(node, id) == 2000);
        CHECK_FALSE(query_control(node, id).flags & V4L2_CTRL_FLAG_INACTIVE);
        ControlList back{{number_entry(id, 2000), number_entry(master, automatic)}};
        CHECK(back.call(node, VIDIOC_S_EXT_CTRLS) == EACCES);
        CHECK(get_control(node, master) == manual);
    }
}

TEST_CASE("The webcam's default picture is the released one", "[webcam]") {
    const Rig rig({"webcam", TEST_SOURCE_DIR "/tests/data/release/boards/webcam.yaml"},
                  webcam_flags);
    VideoNode node(rig.path("Capture"));
    const Frame released = VideoNode(rig.path("Capture", 1)).capture();
    node.start();
    for (int frame = 0; frame < 3; ++frame) CHECK((node.next().bytes == released.bytes));
}

TEST_CASE("Exposure and gain multiply the light", "[webcam]") {
    const WebcamPicture nominal = SmallWebcam({"pattern: grey"}).picture();
    SmallWebcam dim({"pattern: grey", "light: 25"});
    CHECK((dim.picture().bytes == nominal.bytes));

    const WebcamPicture manual = dim.picture_with(V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
    CHECK(manual.brightness() < nominal.brightness() - 40);
    CHECK((dim.picture_with(V4L2_CID_GAIN, 255).bytes == nominal.bytes));
    set_control(dim.node, V4L2_CID_GAIN, 0);
    // An exposure lasts one frame at most.
    CHECK(dim.picture_with(V4L2_CID_EXPOSURE_ABSOLUTE, 800).brightness() <
          nominal.brightness() - 20);
    set_webcam_interval(dim.node, {1, 10});
    CHECK((dim.picture().bytes == nominal.bytes));
}

TEST_CASE("White balance removes the colour of the light", "[webcam]") {
    SmallWebcam warm({"pattern: grey", "temperature: 3000"});
    CHECK(warm.picture().redness() == 0);
    CHECK(warm.picture_with(V4L2_CID_AUTO_WHITE_BALANCE, 0).redness() > 20);
    CHECK(warm.picture_with(V4L2_CID_WHITE_BALANCE_TEMPERATURE, 3000).redness() == 0);
    CHECK(warm.picture_with(V4L2_CID_WHITE_BALANCE_TEMPERATURE, 2000).redness() < -20);
}

TEST_CASE("The automatic modes settle step by step", "[webcam]") {
    SmallWebcam webcam({"pattern: grey", "light: 25", "temperature: 3000"});
    const WebcamPicture settled = webcam.picture();
    set_control(webcam.node, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
    set_control(webcam.node, V4L2_CID_AUTO_WHITE_BALANCE, 0);
    webcam.node.start();
    const Frame frames[] = {webcam.node.dequeue(), webcam.node.dequeue()};
    set_control(webcam.node, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_APERTURE_PRIORITY);
    set_control(webcam.node, V4L2_CID_AUTO_WHITE_BALANCE, 1);
    webcam.node.queue(frames[0].index);

    const WebcamPicture before{frames[1].bytes};
    const WebcamPicture halfway{webcam.node.next().bytes};
    CHECK(halfway.brightness() > before.brightness() + 10);
    CHECK(halfway.brightness() < settled.brightness() - 10);
    CHECK(halfway.redness() > 5);
    for (int frame = 0; frame < 8; ++frame) webcam.node.next();
    CHECK((webcam.node.next().bytes == settled.bytes));
}

TEST_CASE("The lamp leaves bands unless the exposure suits its frequency", "[webcam]") {
    SmallWebcam webcam({"pattern: grey"});
    CHECK(webcam.picture().banding() == 0);
    CHECK(webcam.picture_with(V4L2_CID_POWER_LINE_FREQUENCY, V4L2_CID_POWER_LINE_FREQUENCY_60HZ)
              .banding() >= 5);
    set_control(webcam.node, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
    CHECK(webcam.picture_with(V4L2_CID_EXPOSURE_ABSOLUTE, 100).banding() == 0);
    CHECK(webcam.picture_with(V4L2_CID_EXPOSURE_ABSOLUTE, 50).banding() >= 10);
}

TEST_CASE("Zoom magnifies the middle of the picture", "[webcam]") {
    SmallWebcam webcam({"pattern: bars"});
    const WebcamPicture wide = webcam.picture();
    const WebcamPicture close = webcam.picture_with(V4L2_CID_ZOOM_ABSOLUTE, 200);
    for (const size_t x : {40U, 120U, 200U, 280U})
        CHECK(close.luma(x, 120) == wide.luma(80 + x / 2, 120));
    CHECK(close.luma(20, 120) != wide.luma(20, 120));
}

}  // namespace subdevsim::test
