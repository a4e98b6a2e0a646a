// The DMA engine at the end of a pipe. It can flip a frame, and fills in alpha.
#include <algorithm>

#include "drivers/core/video/pipeline.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/isi/bus_formats.hpp"
#include "drivers/isi/isi.hpp"
#include "drivers/isi/pipe.hpp"
#include "drivers/pixels/pixel_layout.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim::isi {
namespace {

struct WrittenFormat {
    u32 code;
    const PixelFormat* pixel;
};

std::vector<WrittenFormat> list_written_formats() {
    std::vector<WrittenFormat> all;
    const auto add = [&all](u32 code, std::initializer_list<u32> fourccs) {
        for (const u32 fourcc : fourccs) all.push_back({code, find_pixel_format(fourcc)});
    };
    add(MEDIA_BUS_FMT_YUV8_1X24,
        {V4L2_PIX_FMT_YUYV, V4L2_PIX_FMT_YUVA32, V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_NV12M,
         V4L2_PIX_FMT_NV16, V4L2_PIX_FMT_NV16M, V4L2_PIX_FMT_YUV444M});
    add(MEDIA_BUS_FMT_RGB888_1X24, {V4L2_PIX_FMT_RGB565, V4L2_PIX_FMT_RGB24, V4L2_PIX_FMT_BGR24,
                                    V4L2_PIX_FMT_XBGR32, V4L2_PIX_FMT_ABGR32});
    // Raw samples are never packed.
    for (const u32 code : raw_codes()) {
        for (const PixelFormat& pixel : all_pixel_formats()) {
            const bool is_unpacked = pixel.layout->planes[0].group_pixels == 1;
            if (code != MEDIA_BUS_FMT_JPEG_1X8 && is_unpacked &&
                pixel.suits(*uapi::find_bus_format(code))) {
                all.push_back({code, &pixel});
                break;
            }
        }
    }
    add(MEDIA_BUS_FMT_JPEG_1X8, {V4L2_PIX_FMT_MJPEG});
    return all;
}

class Capture : public VideoNode {
public:
    Capture() : VideoNode(V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE) {
        features_.user_pointers = false;
        features_.removes_buffers = false;
        features_.min_buffers = 1;
        features_.mismatch_error = EINVAL;
        features_.format_flags = V4L2_FMT_FLAG_CSC_COLORSPACE | V4L2_FMT_FLAG_CSC_YCBCR_ENC |
                                 V4L2_FMT_FLAG_CSC_QUANTIZATION | V4L2_FMT_FLAG_CSC_XFER_FUNC;
        controls().add(ControlSpec::standard(V4L2_CID_ALPHA_COMPONENT, {0, 255, 1, 0}));
        controls().add(ControlSpec::standard(V4L2_CID_VFLIP, {0, 1, 1, 0}));
        controls().add(ControlSpec::standard(V4L2_CID_HFLIP, {0, 1, 1, 0}));
        set_logs_status(false);
    }

    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        static const std::vector<WrittenFormat> all = list_written_formats();
        std::vector<const PixelFormat*> found;
        for (const WrittenFormat& row : all)
            if (bus_code == 0 || bus_code == row.code) found.push_back(row.pixel);
        return found;
    }

    // The steps are those of a chroma plane, if there is one.
    std::vector<FrameSizes> sizes(const PixelFormat& pixel) const override {
        const auto planes = pixel.layout->planes;
        const Size step = planes.size() == 1
                              ? Size{1, 1}
                              : Size{planes[1].group_pixels, planes[1].vertical_subsampling};
        const Size most{largest().width, largest().height / step.height * step.height};
        return {{step, most, step, true}};
    }

    VideoFormat default_format() const override {
        return try_format({V4L2_PIX_FMT_YUYV, default_input.size});
    }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        if (!pixel) pixel = formats(0).front();
        const Colorimetry color = wanted.color.colorspace == V4L2_COLORSPACE_DEFAULT
                                      ? default_input.color
                                      : wanted.color.spelled_out(pixel->family == PixelFamily::rgb);
        VideoFormat format{pixel, wanted.size.expanded_to({1, 1}).bounded_to(largest()),
                           V4L2_FIELD_NONE, color};
        // One register has the stride of all planes.
        const u32 stride =
            wanted.planes.empty() ? 0 : std::min(wanted.planes.front().stride, longest_stride);
        format.lay_out(1, std::vector(pixel->memory_planes, VideoFormat::Plane{stride, 0}));
        return format;
    }

    void check_start(const Pipeline& /*pipeline*/) const override {
        if (const Pipe* own = pipe()) own->check_available();
    }

    Fill fill(const PictureRef& picture) override {
        Fill write = VideoNode::fill(picture ? flipped(picture, hflip_, vflip_) : nullptr);
        const u32 fourcc = format().pixel->fourcc;
        if (fourcc != V4L2_PIX_FMT_ABGR32 && fourcc != V4L2_PIX_FMT_YUVA32) return write;
        return [write, alpha = alpha_, size = format().size,
                stride = format().planes[0].stride](std::span<u8* const> memory) {
            std::vector<u32> used = write(memory);
            for (size_t y = 0; y < size.height; ++y)
                for (size_t x = 0; x < size.width; ++x) memory[0][y * stride + 4 * x + 3] = alpha;
            return used;
        };
    }

private:
    static constexpr u32 longest_stride = 0xffff;

    const Pipe* pipe() const {
        const Link* link = active_input(pads()[0]);
        return link ? dynamic_cast<const Pipe*>(link->source->entity) : nullptr;
    }

    Size largest() const { return pipe() ? pipe()->largest() : largest_frame; }

    // The driver writes its controls to the hardware only here.
    void on_start() override {
        alpha_ = static_cast<u8>(controls().value_or(V4L2_CID_ALPHA_COMPONENT, 0));
        hflip_ = controls().value_or(V4L2_CID_HFLIP, 0) != 0;
        vflip_ = controls().value_or(V4L2_CID_VFLIP, 0) != 0;
    }

    u8 alpha_ = 0;
    bool hflip_ = false;
    bool vflip_ = false;
};

}  // namespace

std::unique_ptr<Entity> make_capture(Setting& /*entity*/) {
    return std::make_unique<Capture>();
}

}  // namespace subdevsim::isi
