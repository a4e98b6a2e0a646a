#include "drivers/core/video/format_ioctls.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/subdev/subdev.hpp"

namespace subdevsim {
namespace {

void query_capabilities(const VideoNode& node, v4l2_capability& out) {
    const DeviceInfo& info = node.device().info();
    copy_text(out.driver, info.driver);
    copy_text(out.card, info.card);
    copy_text(out.bus_info, info.bus_info);
    out.version = uapi::kernel_version;
    const bool output = node.is_output();
    const u32 kind = node.is_metadata() ? output ? V4L2_CAP_META_OUTPUT : V4L2_CAP_META_CAPTURE
                     : node.is_multiplanar()
                         ? output ? V4L2_CAP_VIDEO_OUTPUT_MPLANE : V4L2_CAP_VIDEO_CAPTURE_MPLANE
                     : output ? V4L2_CAP_VIDEO_OUTPUT
                              : V4L2_CAP_VIDEO_CAPTURE;
    out.device_caps = kind | V4L2_CAP_STREAMING | V4L2_CAP_IO_MC | V4L2_CAP_EXT_PIX_FORMAT |
                      (node.can_read() ? V4L2_CAP_READWRITE : 0U);
    out.capabilities = out.device_caps | V4L2_CAP_DEVICE_CAPS;
}

void enum_format(const VideoNode& node, v4l2_fmtdesc& arg) {
    check_buffer_type(node, arg.type);
    u32 index = 0;
    for (const auto& offer : node.config().offers) {
        if ((arg.mbus_code && !offer.takes(arg.mbus_code)) || index++ != arg.index) continue;
        const bool line_based = offer.pixel->fourcc == uapi::meta_fmt_generic_8;
        arg.flags = line_based ? uapi::fmt_flag_meta_line_based : 0;
        arg.pixelformat = offer.pixel->fourcc;
        copy_text(arg.description, offer.pixel->description);
        clear(arg.reserved);
        return;
    }
    refuse(EINVAL, "index {} is past the end of the {} formats", arg.index, index);
}

void enum_frame_sizes(const VideoNode& node, v4l2_frmsizeenum& arg) {
    if (arg.index != 0 || !node.find_offer(arg.pixel_format))
        refuse(EINVAL, "there is no such format or index");
    const SizeRange& sizes = node.config().sizes;
    const u32 step = node.config().vimc_rules ? 1 : sizes.step;
    arg.type = step == 1 ? V4L2_FRMSIZE_TYPE_CONTINUOUS : V4L2_FRMSIZE_TYPE_STEPWISE;
    arg.stepwise = {sizes.min.width,  sizes.max.width,  step,
                    sizes.min.height, sizes.max.height, step};
    if (sizes.min == sizes.max) {
        arg.type = V4L2_FRMSIZE_TYPE_DISCRETE;
        clear(arg.stepwise);
        arg.discrete = {sizes.min.width, sizes.min.height};
    }
    clear(arg.reserved);
}

uapi::MetaFormat meta_part(const v4l2_format& arg) {
    uapi::MetaFormat meta{};
    std::memcpy(&meta, &arg.fmt, sizeof meta);
    return meta;
}

template <class Pix>
Colorimetry color_of(const Pix& pix) {
    return {pix.colorspace, pix.xfer_func, pix.ycbcr_enc, pix.quantization};
}

template <class Pix>
void set_color(Pix& pix, const Colorimetry& color) {
    using Small = decltype(pix.xfer_func);
    pix.colorspace = color.colorspace;
    pix.xfer_func = static_cast<Small>(color.xfer_func);
    pix.ycbcr_enc = static_cast<Small>(color.ycbcr_enc);
    pix.quantization = static_cast<Small>(color.quantization);
}

// v4l2-ctl 1.30 cannot give metadata a size, so a request with none gets that of the linked pad.
Size linked_size(const VideoNode& node) {
    for (const Link* link : node.pads()[0].links) {
        const Pad& pad = node.is_output() ? *link->sink : *link->source;
        const auto* subdev = dynamic_cast<const Subdev*>(pad.entity);
        if (!link->enabled() || !subdev) continue;
        for (const auto& [at, stream] : subdev->active().streams)
            if (at.pad == pad.index && stream.format.size.area() != 0) return stream.format.size;
    }
    return node.format().size;
}

VideoFormat nearest_to(const VideoNode& node, v4l2_format arg) {
    check_buffer_type(node, arg.type);
    sanitize_format(node, arg);
    if (node.is_metadata()) {
        const uapi::MetaFormat meta = meta_part(arg);
        const Size size =
            meta.width || meta.height ? Size{meta.width, meta.height} : linked_size(node);
        return node.nearest_format(meta.dataformat, size, V4L2_FIELD_NONE, {});
    }
    if (node.is_multiplanar()) {
        const v4l2_pix_format_mplane pix = arg.fmt.pix_mp;
        return node.nearest_format(pix.pixelformat, {pix.width, pix.height}, pix.field,
                                   color_of(pix));
    }
    const v4l2_pix_format& pix = arg.fmt.pix;
    return node.nearest_format(pix.pixelformat, {pix.width, pix.height}, pix.field, color_of(pix));
}

template <class Pix>
void fill_common(Pix& pix, const VideoFormat& format) {
    pix.width = format.size.width;
    pix.height = format.size.height;
    pix.pixelformat = format.pixel->fourcc;
    pix.field = format.field;
    set_color(pix, format.color);
}

void describe_format(const VideoNode& node, const VideoFormat& format, v4l2_format& arg) {
    check_buffer_type(node, arg.type);
    clear(arg.fmt);
    const auto& planes = format.planes;
    const auto sizes = format.buffer_sizes();
    if (node.is_metadata()) {
        uapi::MetaFormat meta{format.pixel->fourcc, sizes[0], format.size.width, format.size.height,
                              planes[0].stride};
        if (format.pixel->fourcc != uapi::meta_fmt_generic_8)
            meta.width = meta.height = meta.bytesperline = 0;
        std::memcpy(&arg.fmt, &meta, sizeof meta);
    } else if (node.is_multiplanar()) {
        v4l2_pix_format_mplane pix{};
        fill_common(pix, format);
        pix.num_planes = static_cast<u8>(sizes.size());
        for (size_t i = 0; i < sizes.size(); ++i)
            pix.plane_fmt[i] = {sizes[i], planes[i].stride, {}};
        arg.fmt.pix_mp = pix;
    } else {
        fill_common(arg.fmt.pix, format);
        arg.fmt.pix.bytesperline = planes[0].stride;
        arg.fmt.pix.sizeimage = sizes[0];
        arg.fmt.pix.priv = V4L2_PIX_FMT_PRIV_MAGIC;
    }
}

// The graph does the switching, so there is one input or output, named after the node.
template <class Connector>
void enum_connector(const VideoNode& node, Connector& arg, u32 type) {
    if (arg.index != 0) refuse(EINVAL, "there is only connector 0");
    clear(arg);
    copy_text(arg.name, node.name());
    arg.type = type;
}

bool handle_connector_ioctl(Ioctl& ioctl, const VideoNode& node) {
    const u32 request = ioctl.request();
    const bool output = node.is_output();
    if (request == VIDIOC_ENUMINPUT && !output) {
        enum_connector(node, ioctl.argument<v4l2_input>(), V4L2_INPUT_TYPE_CAMERA);
    } else if (request == VIDIOC_ENUMOUTPUT && output) {
        enum_connector(node, ioctl.argument<v4l2_output>(), V4L2_OUTPUT_TYPE_ANALOG);
    } else if (request == (output ? VIDIOC_S_OUTPUT : VIDIOC_S_INPUT)) {
        if (ioctl.argument<u32>() != 0) refuse(EINVAL, "there is only connector 0");
    } else {
        return request == (output ? VIDIOC_G_OUTPUT : VIDIOC_G_INPUT);
    }
    return true;
}

}  // namespace

void check_buffer_type(const VideoNode& node, u32 type) {
    if (type != node.queue().type())
        refuse(EINVAL, "the node has buffer type {}, not {}", node.queue().type(), type);
}

void sanitize_format(const VideoNode& node, v4l2_format& format) {
    if (node.is_metadata()) return;
    if (node.is_multiplanar()) {
        set_color(format.fmt.pix_mp, color_of(format.fmt.pix_mp).sanitized());
        return;
    }
    v4l2_pix_format& pix = format.fmt.pix;
    // Without the magic, the fields after it are whatever an old program left there.
    if (std::exchange(pix.priv, V4L2_PIX_FMT_PRIV_MAGIC) != V4L2_PIX_FMT_PRIV_MAGIC)
        pix.flags = pix.ycbcr_enc = pix.quantization = pix.xfer_func = 0;
    set_color(pix, color_of(pix).sanitized());
}

std::vector<u32> requested_sizes(const VideoNode& node, const v4l2_format& format) {
    if (node.is_metadata()) return {meta_part(format).buffersize};
    if (!node.is_multiplanar()) return {format.fmt.pix.sizeimage};
    std::vector<u32> sizes(std::min<size_t>(format.fmt.pix_mp.num_planes, VIDEO_MAX_PLANES));
    for (size_t i = 0; i < sizes.size(); ++i) sizes[i] = format.fmt.pix_mp.plane_fmt[i].sizeimage;
    return sizes;
}

bool handle_format_ioctl(Ioctl& ioctl, VideoNode& node) {
    switch (ioctl.request()) {
    case VIDIOC_QUERYCAP:
        query_capabilities(node, ioctl.argument<v4l2_capability>());
        return true;
    case VIDIOC_ENUM_FMT:
        enum_format(node, ioctl.argument<v4l2_fmtdesc>());
        return true;
    case VIDIOC_ENUM_FRAMESIZES:
        if (node.is_metadata()) return false;
        enum_frame_sizes(node, ioctl.argument<v4l2_frmsizeenum>());
        return true;
    case VIDIOC_G_FMT:
        describe_format(node, node.format(), ioctl.argument<v4l2_format>());
        return true;
    case VIDIOC_TRY_FMT:
    case VIDIOC_S_FMT: {
        auto& arg = ioctl.argument<v4l2_format>();
        const VideoFormat format = nearest_to(node, arg);
        if (ioctl.request() == VIDIOC_S_FMT) {
            if (node.owner) refuse(EBUSY, "the format cannot change while there are buffers");
            node.set_format(format);
        }
        describe_format(node, format, arg);
        return true;
    }
    default:
        return handle_connector_ioctl(ioctl, node);
    }
}

}  // namespace subdevsim
