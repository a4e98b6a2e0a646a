// The CSI-2 receiver. It has no sub-device: a node for images, and one for embedded data, are
// linked straight to the sensor.
#include <algorithm>

#include "drivers/base/refusal.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/rpi/vc4/vc4.hpp"
#include "uapi/sensor_data.hpp"

namespace subdevsim::vc4 {
namespace {

struct ReceivedFormat {
    u32 code;
    u32 fourcc;        // as it comes; 0 if the driver has no name for that
    u32 unpacked = 0;  // with a word for each sample
    bool is_listed = true;
};

// clang-format off
constexpr ReceivedFormat received_formats[] = {
    {MEDIA_BUS_FMT_YUYV8_2X8, V4L2_PIX_FMT_YUYV},
    {MEDIA_BUS_FMT_UYVY8_2X8, V4L2_PIX_FMT_UYVY},
    {MEDIA_BUS_FMT_YVYU8_2X8, V4L2_PIX_FMT_YVYU},
    {MEDIA_BUS_FMT_VYUY8_2X8, V4L2_PIX_FMT_VYUY},
    {MEDIA_BUS_FMT_YUYV8_1X16, V4L2_PIX_FMT_YUYV, 0, false},
    {MEDIA_BUS_FMT_UYVY8_1X16, V4L2_PIX_FMT_UYVY, 0, false},
    {MEDIA_BUS_FMT_YVYU8_1X16, V4L2_PIX_FMT_YVYU, 0, false},
    {MEDIA_BUS_FMT_VYUY8_1X16, V4L2_PIX_FMT_VYUY, 0, false},
    {MEDIA_BUS_FMT_RGB565_2X8_LE, V4L2_PIX_FMT_RGB565},
    {MEDIA_BUS_FMT_RGB565_2X8_BE, V4L2_PIX_FMT_RGB565X},
    {MEDIA_BUS_FMT_RGB555_2X8_PADHI_LE, V4L2_PIX_FMT_RGB555},
    {MEDIA_BUS_FMT_RGB555_2X8_PADHI_BE, V4L2_PIX_FMT_RGB555X},
    {MEDIA_BUS_FMT_RGB888_1X24, V4L2_PIX_FMT_RGB24},
    {MEDIA_BUS_FMT_BGR888_1X24, V4L2_PIX_FMT_BGR24},
    {MEDIA_BUS_FMT_ARGB8888_1X32, V4L2_PIX_FMT_RGB32},
    {MEDIA_BUS_FMT_SBGGR8_1X8, V4L2_PIX_FMT_SBGGR8},
    {MEDIA_BUS_FMT_SGBRG8_1X8, V4L2_PIX_FMT_SGBRG8},
    {MEDIA_BUS_FMT_SGRBG8_1X8, V4L2_PIX_FMT_SGRBG8},
    {MEDIA_BUS_FMT_SRGGB8_1X8, V4L2_PIX_FMT_SRGGB8},
    {MEDIA_BUS_FMT_SBGGR10_1X10, V4L2_PIX_FMT_SBGGR10P, V4L2_PIX_FMT_SBGGR10},
    {MEDIA_BUS_FMT_SGBRG10_1X10, V4L2_PIX_FMT_SGBRG10P, V4L2_PIX_FMT_SGBRG10},
    {MEDIA_BUS_FMT_SGRBG10_1X10, V4L2_PIX_FMT_SGRBG10P, V4L2_PIX_FMT_SGRBG10},
    {MEDIA_BUS_FMT_SRGGB10_1X10, V4L2_PIX_FMT_SRGGB10P, V4L2_PIX_FMT_SRGGB10},
    {MEDIA_BUS_FMT_SBGGR12_1X12, V4L2_PIX_FMT_SBGGR12P, V4L2_PIX_FMT_SBGGR12},
    {MEDIA_BUS_FMT_SGBRG12_1X12, V4L2_PIX_FMT_SGBRG12P, V4L2_PIX_FMT_SGBRG12},
    {MEDIA_BUS_FMT_SGRBG12_1X12, V4L2_PIX_FMT_SGRBG12P, V4L2_PIX_FMT_SGRBG12},
    {MEDIA_BUS_FMT_SRGGB12_1X12, V4L2_PIX_FMT_SRGGB12P, V4L2_PIX_FMT_SRGGB12},
    {MEDIA_BUS_FMT_SBGGR14_1X14, V4L2_PIX_FMT_SBGGR14P},
    {MEDIA_BUS_FMT_SGBRG14_1X14, V4L2_PIX_FMT_SGBRG14P},
    {MEDIA_BUS_FMT_SGRBG14_1X14, V4L2_PIX_FMT_SGRBG14P},
    {MEDIA_BUS_FMT_SRGGB14_1X14, V4L2_PIX_FMT_SRGGB14P},
    {MEDIA_BUS_FMT_Y8_1X8, V4L2_PIX_FMT_GREY},
    {MEDIA_BUS_FMT_Y10_1X10, V4L2_PIX_FMT_Y10P, V4L2_PIX_FMT_Y10},
    {MEDIA_BUS_FMT_Y12_1X12, 0, V4L2_PIX_FMT_Y12},
};
// clang-format on

// Anything is kept beside a colorspace that suits the format.
Colorimetry received_color(const PixelFormat& pixel, const Colorimetry& wanted) {
    const bool is_rgb = pixel.family == PixelFamily::rgb;
    std::vector<u32> suitable{is_rgb ? V4L2_COLORSPACE_SRGB : V4L2_COLORSPACE_RAW};
    if (pixel.family == PixelFamily::yuv)
        suitable = {V4L2_COLORSPACE_SMPTE170M, V4L2_COLORSPACE_REC709, V4L2_COLORSPACE_JPEG};
    if (std::ranges::count(suitable, wanted.colorspace)) return wanted;
    return Colorimetry{suitable.front()}.spelled_out(is_rgb);
}

class UnicamNode : public VideoNode {
protected:
    explicit UnicamNode(u32 buffer_type) : VideoNode(buffer_type) {
        features_.read = true;
        features_.user_pointers = false;
        features_.removes_buffers = false;
        features_.other_capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_META_CAPTURE;
        features_.min_buffers = 3;
        features_.min_queued_buffers = 1;
        features_.sequence_from_origin = true;
        features_.mismatch_error = EINVAL;
        set_logs_status(true);
    }

    // The receiver's other node, or null.
    template <class Other>
    Other* sibling() const {
        for (const auto& entity : device().entities())
            if (auto* other = dynamic_cast<Other*>(entity.get())) return other;
        return nullptr;
    }
};

class UnicamEmbedded : public UnicamNode {
public:
    UnicamEmbedded() : UnicamNode(V4L2_BUF_TYPE_META_CAPTURE) { features_.starts_pipeline = false; }

    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        if (bus_code != 0 && bus_code != uapi::bus_fmt_sensor_data) return {};
        return {find_pixel_format(uapi::meta_fmt_sensor_data)};
    }

    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override { return {}; }

    VideoFormat default_format() const override { return try_format({}); }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const u32 bytes = wanted.planes.empty() ? 0 : wanted.planes.front().size;
        VideoFormat format{formats(0).front(),
                           {bytes == 0 ? usual_bytes : std::min(bytes, most_bytes), 1}};
        format.lay_out();
        return format;
    }

    bool is_open() const {
        return std::ranges::any_of(device().open_files(), [this](const auto& entry) {
            return entry.second->node().entity == this;
        });
    }

private:
    static constexpr u32 usual_bytes = 16384;
    static constexpr u32 most_bytes = 1 << 24;

    void on_start() override;
};

class UnicamImage : public UnicamNode {
public:
    UnicamImage() : UnicamNode(V4L2_BUF_TYPE_VIDEO_CAPTURE) {
        set_event_types(1U << V4L2_EVENT_FRAME_SYNC);
    }

    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        std::vector<const PixelFormat*> found;
        for (const ReceivedFormat& row : received_formats) {
            if (!row.is_listed || (bus_code != 0 && bus_code != row.code)) continue;
            for (const u32 fourcc : {row.fourcc, row.unpacked})
                if (fourcc != 0) found.push_back(find_pixel_format(fourcc));
        }
        return found;
    }

    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override {
        return {{smallest, largest, {1, 1}, true}};
    }

    VideoFormat default_format() const override {
        VideoFormat format = try_format({V4L2_PIX_FMT_YUYV, {640, 480}});
        format.color = Colorimetry{V4L2_COLORSPACE_SRGB}.spelled_out(false);
        return format;
    }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        if (!pixel) pixel = formats(0).front();
        Size size = wanted.size.expanded_to(smallest).bounded_to(largest);
        size.width = (size.width + 2) / 4 * 4;
        VideoFormat format{pixel, size,
                           is_definite_field(wanted.field) ? wanted.field : u32{V4L2_FIELD_NONE},
                           received_color(*pixel, wanted.color)};
        const u32 stride = wanted.planes.empty() ? 0 : wanted.planes.front().stride;
        format.lay_out(stride_step,
                       std::array{VideoFormat::Plane{stride <= longest_stride ? stride : 0, 0}});
        return format;
    }

    bool accepts(const Format& bus) const override {
        const u32 fourcc = format().pixel->fourcc;
        return bus.size == format().size &&
               std::ranges::any_of(received_formats, [&](const ReceivedFormat& row) {
                   return row.code == bus.code && (row.fourcc == fourcc || row.unpacked == fourcc);
               });
    }

    bool holds_origin() const override { return awaits_embedded_node; }

    // A program that has the embedded node open wants both from the first frame on.
    bool awaits_embedded_node = false;

private:
    static constexpr u32 stride_step = 32;
    static constexpr u32 longest_stride = (1 << 16) - stride_step;
    static constexpr Size smallest{16, 16};
    static constexpr Size largest{longest_stride / 4, longest_stride / 4};

    void on_start() override {
        const auto* embedded = sibling<UnicamEmbedded>();
        awaits_embedded_node = embedded && embedded->is_open() && !embedded->is_started();
    }
};

// The driver validates only the link of the node that starts last.
void UnicamEmbedded::on_start() {
    auto* image = sibling<UnicamImage>();
    if (!image || !image->is_started()) return;
    if (const auto sent = linked_format(); sent && sent->size != format().size)
        refuse(EINVAL, "the sensor sends {}, but the buffer size is {}", to_string(*sent),
               format().size.width);
    image->awaits_embedded_node = false;
}

}  // namespace

std::unique_ptr<Entity> make_unicam_image(Setting& /*entity*/) {
    return std::make_unique<UnicamImage>();
}

std::unique_ptr<Entity> make_unicam_embedded(Setting& /*entity*/) {
    return std::make_unique<UnicamEmbedded>();
}

}  // namespace subdevsim::vc4
