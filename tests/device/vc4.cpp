// The Raspberry Pi 4's receiver and ISP, through ioctls.
#include <poll.h>

#include "tests/support/compliance.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/raster.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/small_boards.hpp"
#include "uapi/bcm2835_isp.hpp"

namespace subdevsim::test {
namespace {

namespace bcm2835 = uapi::bcm2835;

// RGGB cells of 10 bits go in, and RGB and statistics come out. A zone has 16 cells.
struct Vc4Isp {
    static constexpr int width = 128;
    static constexpr int height = 96;
    using Cell = std::array<u16, 3>;

    Vc4Isp() {
        input.set_format("RG10/128x96");
        capture.set_format("RGB3/128x96");
        input.allocate(1, DMABUF);
        REQUIRE(input.stream_on() == 0);
        capture.start(1, DMABUF);
        statistics_node.start(1, DMABUF);
    }

    template <class Block>
    int set(u32 id, Block block) const {
        return ControlList{{payload_entry(id, &block, sizeof block)}}.call(input,
                                                                           VIDIOC_S_EXT_CTRLS);
    }

    void run(const std::function<Cell(int x, int y)>& scene) {
        auto* samples = reinterpret_cast<u16*>(input.memory(0).data());
        for (int y = 0; y < height; ++y)
            for (int x = 0; x < width; ++x) samples[y * width + x] = scene(x, y)[x % 2 + y % 2];
        input.queue(0);
        frame = capture.next();
        const Frame measured = statistics_node.next();
        REQUIRE(measured.bytes.size() == sizeof statistics);
        std::memcpy(&statistics, measured.bytes.data(), sizeof statistics);
        input.dequeue();
    }

    void check_flat(const Cell& in, const Rgb& out) {
        run([&](int, int) { return in; });
        CAPTURE(frame.bytes[0], frame.bytes[1], frame.bytes[2]);
        CHECK(Raster("RGB3/128x96", frame.bytes).distance_to([&](double, double) { return out; }) <=
              1.5);
    }

    Rig rig{"rpi4"};
    VideoNode input{rig.path("bcm2835-isp0-output0", 1)};
    VideoNode capture{rig.path("bcm2835-isp0-capture1", 1)};
    VideoNode statistics_node{rig.path("bcm2835-isp0-capture3", 1)};
    Frame frame;
    bcm2835::Statistics statistics{};
};

v4l2_pix_format tried(const VideoNode& node, const std::string& fourcc, u32 width, u32 stride = 0,
                      u32 colorspace = 0) {
    v4l2_format format{node.type()};
    format.fmt.pix = {width, 64, fourcc_of(fourcc), 0, stride, 0, colorspace};
    return node.ask(VIDIOC_TRY_FMT, format).fmt.pix;
}

}  // namespace

TEST_CASE("bcm2835-isp applies black level, gains, matrix and gamma", "[vc4]") {
    Vc4Isp isp;
    isp.check_flat({128, 256, 512}, {32, 64, 128});

    REQUIRE(isp.set(bcm2835::cid_black_level, bcm2835::BlackLevel{1, {32768, 0, 16384}}) == 0);
    isp.check_flat({768, 256, 448}, {128, 64, 64});
    REQUIRE(isp.set(bcm2835::cid_black_level, bcm2835::BlackLevel{0, {32768, 0, 16384}}) == 0);

    set_control(isp.input, V4L2_CID_RED_BALANCE, 3000);
    set_control(isp.input, V4L2_CID_BLUE_BALANCE, 500);
    isp.check_flat({128, 128, 128}, {96, 32, 16});
    set_control(isp.input, V4L2_CID_DIGITAL_GAIN, 2000);
    isp.check_flat({128, 128, 128}, {192, 64, 32});

    bcm2835::Matrix matrix{.enabled = 1, .offsets = {0, 0, 4096}};
    matrix.weights[0][1] = {1, 2};
    matrix.weights[1][0] = {1000, 1000};
    matrix.weights[1][2] = {-1, 1};
    REQUIRE(isp.set(bcm2835::cid_matrix, matrix) == 0);
    isp.check_flat({128, 128, 128}, {32, 160, 16});

    bcm2835::Gamma inverse{.enabled = 1};
    for (size_t i = 0; i < inverse.points; ++i) {
        inverse.in[i] = std::min<size_t>(2048 * i, 0xffff);
        inverse.out[i] = 0xffff - inverse.in[i];
    }
    REQUIRE(isp.set(bcm2835::cid_gamma, inverse) == 0);
    isp.check_flat({128, 128, 128}, {223, 95, 239});
}

TEST_CASE("bcm2835-isp measures after the black level and before the gains", "[vc4]") {
    Vc4Isp isp;
    REQUIRE(isp.set(bcm2835::cid_black_level, bcm2835::BlackLevel{1, {32768, 0, 0}}) == 0);
    set_control(isp.input, V4L2_CID_DIGITAL_GAIN, 4000);
    isp.run([](int x, int y) {
        if (x < 8 && y < 8) return Vc4Isp::Cell{1023, 1023, 1023};
        const bool is_central = x >= 48 && x < 80 && y >= 32 && y < 64;
        return Vc4Isp::Cell{612, static_cast<u16>(is_central ? 400 : 200), 300};
    });
    const bcm2835::Statistics& found = isp.statistics;

    CHECK(found.white_balance[0].counted == 0);
    CHECK(found.white_balance[0].uncounted == 16);
    const bcm2835::Region& zone = found.white_balance[191];
    CHECK(zone.counted == 16);
    CHECK(zone.sums[0] == 16 * 200 * 8);
    CHECK(zone.sums[1] == 16 * 200 * 8);
    CHECK(zone.sums[2] == 16 * 300 * 8);

    CHECK(found.exposure[0].counted == 256);
    CHECK(found.exposure[0].sums[1] == 256 * 400 * 8);
    u32 cells = 0;
    for (size_t i = 0; i < 15; ++i) {
        CHECK(found.exposure[i].counted > 0);
        cells += found.exposure[i].counted;
    }
    CHECK(cells == 64 * 48);

    CHECK(found.histograms[0][1][400 / 8] == 256);
    CHECK(found.histograms[0][1][127] == 16);
    CHECK(found.histograms[0][1][200 / 8] == 64 * 48 - 256 - 16);
    CHECK(found.focus[5].contrast[1][1] > 0);
    CHECK(found.focus[11].contrast[1][1] == 0);
}

TEST_CASE("bcm2835-isp crops while it streams, and scales to each output", "[vc4]") {
    Vc4Isp isp;
    const auto crop = [&](const std::string& wanted) {
        return text(isp.input
                        .ask(VIDIOC_S_SELECTION,
                             v4l2_selection{isp.input.type(), CROP, 0, parse_rect(wanted)})
                        .r);
    };
    CHECK(crop("(0,0)/1x1") == "(0,0)/64x64");
    CHECK(crop("(-5,10)/4000x4000") == "(0,10)/128x86");
    CHECK(isp.input.call(VIDIOC_S_SELECTION, v4l2_selection{isp.input.type(), CROP}) == EINVAL);
    CHECK(crop("(5000,5000)/100x100") == "(64,32)/64x64");

    VideoNode small(isp.rig.path("bcm2835-isp0-capture2", 1));
    small.set_format("NV12/64x64");
    small.start(1, DMABUF);
    isp.run([](int x, int y) {
        return x >= 64 && y >= 32 ? Vc4Isp::Cell{800, 400, 200} : Vc4Isp::Cell{};
    });
    const Painter orange = [](double, double) { return Rgb{200, 100, 50}; };
    CHECK(Raster("RGB3/128x96", isp.frame.bytes).distance_to(orange) <= 1.5);
    CHECK(Raster("NV12/64x64", small.dequeue().bytes).distance_to(orange) <= 3);
}

TEST_CASE("A job of bcm2835-isp waits for each streaming node, and keeps its timestamp", "[vc4]") {
    Vc4Isp isp;
    isp.input.queue(0);
    isp.input.dequeue();
    isp.capture.next();
    isp.statistics_node.dequeue();

    const UniqueFd raw = make_dma_buf(isp.input.plane_sizes()[0]);
    isp.input.ask(VIDIOC_QBUF, v4l2_buffer{.type = isp.input.type(),
                                           .timestamp = {12, 345},
                                           .memory = DMABUF,
                                           .m = {.fd = raw.get()}});
    CHECK(isp.capture.poll_now(POLLIN) == 0);
    isp.statistics_node.queue(0);
    for (const VideoNode* node : {&isp.capture, &isp.statistics_node}) {
        const Frame frame = node->dequeue();
        CHECK(frame.time_us == 12'000'345);
        CHECK(frame.sequence == 1);
        CHECK((frame.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) == V4L2_BUF_FLAG_TIMESTAMP_COPY);
    }
}

TEST_CASE("bcm2835-isp survives any bytes in its controls, and checks the shading table", "[vc4]") {
    Vc4Isp isp;
    std::mt19937 random(1);
    for (int round = 0; round < 12; ++round) {
        for (u32 id = bcm2835::cid_matrix; id <= bcm2835::cid_color_denoise; ++id) {
            if (id == bcm2835::cid_lens_shading) continue;
            std::array<u8, 136> junk{};
            for (u8& byte : junk) byte = round == 0 ? 0xff : random() % 3 ? random() : 0;
            REQUIRE(isp.set(id, junk) == 0);
        }
        set_control(isp.input, V4L2_CID_DIGITAL_GAIN, round % 2 ? 0xffff : 1);
        isp.run([](int x, int y) { return Vc4Isp::Cell{u16(x * 511), u16(y * 683), 0xffff}; });
        CHECK((isp.frame.flags & V4L2_BUF_FLAG_ERROR) == 0);
    }

    const UniqueFd table = make_dma_buf(32768);
    const auto set_table = [&](int fd) {
        return isp.set(bcm2835::cid_lens_shading,
                       bcm2835::LensShading{.enabled = 1, .table_fd = fd});
    };
    CHECK(set_table(table.get()) == 0);
    for (const int fd : {-1, 999, isp.input.fd()}) CHECK(set_table(fd) == EINVAL);
    CHECK(isp.set(bcm2835::cid_lens_shading, u32{1}) == EFAULT);
}

TEST_CASE("The Raspberry Pi 4's nodes have their drivers' strides and colorspaces", "[vc4]") {
    const Rig rig("rpi4");
    const VideoNode unicam(rig.path("unicam-image"));
    const VideoNode input(rig.path("bcm2835-isp0-output0", 1));
    const VideoNode capture(rig.path("bcm2835-isp0-capture1", 1));
    CHECK(unicam.format() == "YUYV/640x480");
    CHECK(unicam.formats(MEDIA_BUS_FMT_SRGGB10_1X10) == Words{"pRAA", "RG10"});
    CHECK(input.formats().size() == 53);
    CHECK(capture.format() == "YUYV/1280x1280");

    for (const VideoNode* node : {&unicam, &input}) {
        CHECK(tried(*node, "pRAA", 1640).bytesperline == 2080);
        CHECK(tried(*node, "pRAA", 1640, 3000).bytesperline == 3008);
        CHECK(tried(*node, "pRAA", 1640).colorspace == V4L2_COLORSPACE_RAW);
    }
    CHECK(tried(unicam, "pRAA", 1640, 70000).bytesperline == 2080);
    CHECK(tried(unicam, "RG10", 643).width == 644);
    const std::map<std::string, u32> strides{{"NV12", 96},  {"YU12", 128}, {"YUYV", 192},
                                             {"RGBP", 160}, {"RGB3", 288}, {"XR24", 320}};
    for (const auto& [fourcc, stride] : strides)
        CHECK(tried(capture, fourcc, 66).bytesperline == stride);
    CHECK(tried(capture, "YU12", 1).width == 64);
    CHECK(tried(capture, "YU12", 64).colorspace == V4L2_COLORSPACE_JPEG);
    CHECK(tried(capture, "RGB3", 64, 0, V4L2_COLORSPACE_REC709).colorspace ==
          V4L2_COLORSPACE_REC709);
}

TEST_CASE("unicam wants the sensor's format, and announces each frame", "[vc4]") {
    const Rig rig(Words{"rpi4"}, free_clock);
    CHECK(rig.media().entities().size() == 2);
    rig.subdev("imx219 10-0010").set_format({0}, "SRGGB10_1X10/640x480");
    VideoNode image(rig.path("unicam-image"));
    CHECK(image.allocate(1, DMABUF) == 3);
    image.queue(0);
    CHECK(image.stream_on() == EINVAL);
    image.stop();

    image.set_format("pRAA/640x480");
    subscribe(image, V4L2_EVENT_FRAME_SYNC, 0);
    image.start(3, DMABUF);
    const Frame frame = image.dequeue();
    CHECK(frame.sequence == 0);
    CHECK(frame.bytes.size() == 800 * 480);
    CHECK(!take_events(image).empty());
}

TEST_CASE("unicam waits for an open embedded node, and gives both the same frames", "[vc4]") {
    const Rig rig(Words{"rpi4:imx477"}, free_clock);
    const SubdevNode sensor = rig.subdev("imx477 10-001a");
    sensor.set_format({0}, "SRGGB10_1X10/1332x990");
    VideoNode image(rig.path("unicam-image"));
    VideoNode embedded(rig.path("unicam-embedded"));
    image.set_format(image.formats(sensor.raw_format({0}).code).at(0) + "/1332x990");
    image.start(3, DMABUF);
    CHECK(image.poll_now(POLLIN) == 0);

    v4l2_format format{embedded.type()};
    format.fmt.meta.buffersize = 100;
    CHECK(embedded.ask(VIDIOC_S_FMT, format).fmt.meta.dataformat == fourcc_of("SENS"));
    embedded.allocate(3, DMABUF);
    embedded.queue(0);
    CHECK(embedded.stream_on() == EINVAL);
    embedded.stop();

    format.fmt.meta.buffersize = sensor.raw_format({1}).width;
    embedded.ask(VIDIOC_S_FMT, format);
    embedded.start(3, DMABUF);
    for (u32 sequence = 0; sequence < 2; ++sequence) {
        const Frame data = embedded.dequeue();
        CHECK(data.sequence == sequence);
        CHECK(data.time_us == image.dequeue().time_us);
        CHECK(data.bytes.size() == format.fmt.meta.buffersize);
        CHECK(data.bytes[0] == 0x0a);  // the code that opens a line of registers
    }
}

TEST_CASE("v4l2-compliance on rpi4 fails only where the drivers do", "[vc4][compliance]") {
    const Rig rig(Words{"rpi4"}, free_clock);
    const Compliance unicam({"-m", rig.media_path(0)});
    // unicam starts with YUYV in sRGB, which its own TRY_FMT replaces. The sensor cannot crop.
    unicam.check_complaints({"TRY_FMT(G_FMT) != G_FMT", "S_FMT(G_FMT) != G_FMT",
                             "not VIDIOC_SUBDEV_S_SELECTION", "not VIDIOC_SUBDEV_S_SELECTION"});
    const Compliance isp({"-m", rig.media_path(1)});
    // It writes each control's value back, and that of the lens shading names no dma-buf.
    isp.check_complaints({"s_ext_ctrls returned an error (22)"});
    for (const char* node : {"output0", "capture1", "capture2", "capture3"})
        isp.check_plain_ok(rig.path(fmt::format("bcm2835-isp0-{}", node), 1),
                           {"VIDIOC_ENUM_FMT", "VIDIOC_S_FMT", "VIDIOC_REQBUFS"});
}

}  // namespace subdevsim::test
