// The ISP's video nodes: one input, two captures of images, and the statistics.
#include <algorithm>

#include "drivers/base/refusal.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/rpi/vc4/isp_controls.hpp"
#include "drivers/rpi/vc4/vc4.hpp"
#include "uapi/bcm2835_isp.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim::vc4 {
namespace {

// clang-format off
constexpr u32 packed_raw_fourccs[] = {
    V4L2_PIX_FMT_SBGGR8, V4L2_PIX_FMT_SRGGB8, V4L2_PIX_FMT_SGBRG8, V4L2_PIX_FMT_SGRBG8,
    V4L2_PIX_FMT_SBGGR10P, V4L2_PIX_FMT_SRGGB10P, V4L2_PIX_FMT_SGBRG10P, V4L2_PIX_FMT_SGRBG10P,
    V4L2_PIX_FMT_SBGGR12P, V4L2_PIX_FMT_SRGGB12P, V4L2_PIX_FMT_SGBRG12P, V4L2_PIX_FMT_SGRBG12P,
    V4L2_PIX_FMT_SBGGR14P, V4L2_PIX_FMT_SRGGB14P, V4L2_PIX_FMT_SGBRG14P, V4L2_PIX_FMT_SGRBG14P,
    V4L2_PIX_FMT_SBGGR16, V4L2_PIX_FMT_SRGGB16, V4L2_PIX_FMT_SGBRG16, V4L2_PIX_FMT_SGRBG16,
    V4L2_PIX_FMT_GREY, V4L2_PIX_FMT_Y10P, uapi::pix_fmt_y12p, uapi::pix_fmt_y14p, V4L2_PIX_FMT_Y16,
};
constexpr u32 color_fourccs[] = {
    V4L2_PIX_FMT_YUYV, V4L2_PIX_FMT_YVYU, V4L2_PIX_FMT_VYUY, V4L2_PIX_FMT_UYVY,
    V4L2_PIX_FMT_YUV420, V4L2_PIX_FMT_YVU420,
    V4L2_PIX_FMT_RGB24, V4L2_PIX_FMT_BGR24, V4L2_PIX_FMT_RGBX32, V4L2_PIX_FMT_XBGR32,
    V4L2_PIX_FMT_RGB565, V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_NV21,
};
constexpr u32 unpacked_raw_fourccs[] = {
    V4L2_PIX_FMT_SBGGR10, V4L2_PIX_FMT_SRGGB10, V4L2_PIX_FMT_SGBRG10, V4L2_PIX_FMT_SGRBG10,
    V4L2_PIX_FMT_SBGGR12, V4L2_PIX_FMT_SRGGB12, V4L2_PIX_FMT_SGBRG12, V4L2_PIX_FMT_SGRBG12,
    V4L2_PIX_FMT_SBGGR14, V4L2_PIX_FMT_SRGGB14, V4L2_PIX_FMT_SGBRG14, V4L2_PIX_FMT_SGRBG14,
    V4L2_PIX_FMT_Y10, V4L2_PIX_FMT_Y12, V4L2_PIX_FMT_Y14,
};
// clang-format on

constexpr Size least_isp_size{64, 64};
constexpr Size greatest_isp_size{16384, 16384};

u32 stride_step_of(const PixelFormat& pixel) {
    if (pixel.fourcc == V4L2_PIX_FMT_NV12 || pixel.fourcc == V4L2_PIX_FMT_NV21) return 32;
    const bool has_32_bits =
        pixel.fourcc == V4L2_PIX_FMT_RGBX32 || pixel.fourcc == V4L2_PIX_FMT_XBGR32;
    return has_32_bits || pixel.family == PixelFamily::yuv ? 64 : 32;
}

// Only the colorspace can be chosen, and the rest follows from it.
Colorimetry isp_color(const PixelFormat& pixel, u32 colorspace) {
    constexpr u32 suitable[] = {V4L2_COLORSPACE_JPEG, V4L2_COLORSPACE_SRGB,
                                V4L2_COLORSPACE_SMPTE170M, V4L2_COLORSPACE_REC709};
    if (pixel.family == PixelFamily::bayer || pixel.family == PixelFamily::grey)
        return Colorimetry{V4L2_COLORSPACE_RAW}.spelled_out(true);
    if (!std::ranges::count(suitable, colorspace))
        colorspace = pixel.family == PixelFamily::rgb      ? V4L2_COLORSPACE_SRGB
                     : pixel.fourcc == V4L2_PIX_FMT_YUV420 ? V4L2_COLORSPACE_JPEG
                                                           : V4L2_COLORSPACE_SMPTE170M;
    return Colorimetry{colorspace}.spelled_out(colorspace == V4L2_COLORSPACE_SRGB);
}

class IspNode : public VideoNode {
public:
    IspNode(u32 buffer_type, std::initializer_list<std::span<const u32>> fourccs)
        : VideoNode(buffer_type) {
        for (const auto group : fourccs)
            for (const u32 fourcc : group) formats_.push_back(find_pixel_format(fourcc));
        features_.io_mc = false;
        features_.connectors = false;
        features_.user_pointers = false;
        features_.removes_buffers = false;
        features_.min_buffers = 1;
        features_.copies_timestamps = true;
        set_logs_status(false);
    }

    std::vector<const PixelFormat*> formats(u32 /*bus_code*/) const override { return formats_; }

    std::vector<FrameSizes> sizes(const PixelFormat& pixel) const override {
        const u32 step = pixel.family == PixelFamily::rgb ? 1 : 2;
        return {{least_isp_size, greatest_isp_size, {step, step}, true}};
    }

    VideoFormat default_format() const override { return try_format({0, {1280, 1280}}); }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        VideoFormat format{pixel ? pixel : formats_.front(),
                           wanted.size.expanded_to(least_isp_size).bounded_to(greatest_isp_size)};
        u32 stride = 0;
        if (!is_metadata()) {
            format.color = isp_color(*format.pixel, wanted.color.colorspace);
            if (!wanted.planes.empty()) stride = wanted.planes.front().stride;
        }
        // With three bytes to a pixel, it is the pixels that come in groups of 32.
        if (format.pixel->fourcc == V4L2_PIX_FMT_RGB24 ||
            format.pixel->fourcc == V4L2_PIX_FMT_BGR24)
            stride = std::max(stride, (format.size.width + 31) / 32 * 32 * 3);
        format.lay_out(stride_step_of(*format.pixel), std::array{VideoFormat::Plane{stride, 0}});
        return format;
    }

    // A capture node that does not stream is left out of a job.
    bool allows_job() const override {
        return queue().has_waiting() || (!is_output() && !queue().streaming());
    }

protected:
    std::vector<const PixelFormat*> formats_;
};

class IspInput : public IspNode {
public:
    IspInput()
        : IspNode(V4L2_BUF_TYPE_VIDEO_OUTPUT,
                  {packed_raw_fourccs, color_fourccs, unpacked_raw_fourccs}) {
        features_.selections = true;
        features_.legacy_crop = false;
        add_isp_controls(*this);
    }

    std::optional<Rect> selection(u32 target) const override {
        if (target == V4L2_SEL_TGT_CROP) return state().crop;
        if (target == V4L2_SEL_TGT_CROP_DEFAULT || target == V4L2_SEL_TGT_CROP_BOUNDS)
            return Rect::of(format().size);
        return std::nullopt;
    }

    // The corner is settled first, and the size then gives way.
    void set_selection(VideoState& state, const SelectionRequest& request) const override {
        if (request.rect.size.area() == 0) refuse(EINVAL, "the crop is empty");
        const Size frame = state.format.size;
        const Rect corner = request.rect.with_size(least_isp_size).clamped_to(Rect::of(frame));
        const Size room =
            frame.shrunk_by(static_cast<u32>(corner.left), static_cast<u32>(corner.top));
        state.crop =
            corner.with_size(request.rect.size.bounded_to(room).expanded_to(least_isp_size));
    }
};

class IspCapture : public IspNode {
public:
    explicit IspCapture(bool has_rgb) : IspNode(V4L2_BUF_TYPE_VIDEO_CAPTURE, {color_fourccs}) {
        if (!has_rgb)
            std::erase_if(formats_, [](const PixelFormat* pixel) {
                return pixel->family == PixelFamily::rgb;
            });
    }
};

}  // namespace

std::unique_ptr<Entity> make_isp_input(Setting& /*entity*/) {
    return std::make_unique<IspInput>();
}

std::unique_ptr<Entity> make_isp_capture(Setting& entity) {
    return std::make_unique<IspCapture>(entity.take_boolean("rgb", true));
}

std::unique_ptr<Entity> make_isp_statistics(Setting& /*entity*/) {
    static constexpr u32 fourccs[] = {uapi::bcm2835::meta_fmt_statistics};
    return std::make_unique<IspNode>(V4L2_BUF_TYPE_META_CAPTURE,
                                     std::initializer_list<std::span<const u32>>{fourccs});
}

}  // namespace subdevsim::vc4
