#include "drivers/core/video/format_ioctls.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {
namespace {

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

template <class Pix>
void fill_common(Pix& pix, const VideoFormat& format) {
    pix.width = format.size.width;
    pix.height = format.size.height;
    pix.pixelformat = format.pixel->fourcc;
    pix.field = format.field;
    set_color(pix, format.color);
}

// v4l2-ctl 1.30 cannot give metadata a size, so a request with none gets that of the linked pad.
FormatRequest metadata_request(const VideoNode& node, const uapi::MetaFormat& meta) {
    Size size{meta.width, meta.height};
    if (size == Size{}) {
        const auto linked = node.linked_format();
        size = linked ? linked->size : node.format().size;
    }
    return {meta.dataformat, size, V4L2_FIELD_NONE, {}, {{meta.bytesperline, meta.buffersize}}};
}

template <class Pix>
FormatRequest image_request(const Pix& pix) {
    return {pix.pixelformat, {pix.width, pix.height}, pix.field, color_of(pix)};
}

FormatRequest request_of(const VideoNode& node, const v4l2_format& arg) {
    if (node.is_metadata()) return metadata_request(node, meta_part(arg));
    if (!node.is_multiplanar()) {
        FormatRequest request = image_request(arg.fmt.pix);
        request.planes = {{arg.fmt.pix.bytesperline, arg.fmt.pix.sizeimage}};
        return request;
    }
    const v4l2_pix_format_mplane pix = arg.fmt.pix_mp;
    FormatRequest request = image_request(pix);
    for (size_t i = 0; i < std::min<size_t>(pix.num_planes, VIDEO_MAX_PLANES); ++i)
        request.planes.push_back({pix.plane_fmt[i].bytesperline, pix.plane_fmt[i].sizeimage});
    return request;
}

VideoFormat nearest_to(const VideoNode& node, v4l2_format arg) {
    check_buffer_type(node, arg.type);
    sanitize_format(node, arg);
    return node.try_format(request_of(node, arg));
}

void describe_format(const VideoNode& node, const VideoFormat& format, v4l2_format& arg) {
    clear(arg.fmt);
    const VideoFormat::Plane& first = format.planes.front();
    if (node.is_metadata()) {
        uapi::MetaFormat meta{format.pixel->fourcc, first.size, format.size.width,
                              format.size.height, first.stride};
        if (!format.pixel->is_line_based()) meta.width = meta.height = meta.bytesperline = 0;
        std::memcpy(&arg.fmt, &meta, sizeof meta);
    } else if (node.is_multiplanar()) {
        v4l2_pix_format_mplane pix{};
        fill_common(pix, format);
        for (const VideoFormat::Plane& plane : format.planes)
            pix.plane_fmt[pix.num_planes++] = {plane.size, plane.stride, {}};
        arg.fmt.pix_mp = pix;
    } else {
        fill_common(arg.fmt.pix, format);
        arg.fmt.pix.bytesperline = first.stride;
        arg.fmt.pix.sizeimage = first.size;
        arg.fmt.pix.priv = V4L2_PIX_FMT_PRIV_MAGIC;
    }
}

u32 capability_for(u32 buffer_type) {
    switch (buffer_type) {
    case V4L2_BUF_TYPE_VIDEO_CAPTURE:
        return V4L2_CAP_VIDEO_CAPTURE;
    case V4L2_BUF_TYPE_VIDEO_OUTPUT:
        return V4L2_CAP_VIDEO_OUTPUT;
    case V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE:
        return V4L2_CAP_VIDEO_CAPTURE_MPLANE;
    case V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
        return V4L2_CAP_VIDEO_OUTPUT_MPLANE;
    case V4L2_BUF_TYPE_META_CAPTURE:
        return V4L2_CAP_META_CAPTURE;
    default:
        return V4L2_CAP_META_OUTPUT;
    }
}

// The graph does the switching, so there is one input or output.
template <class Connector>
void enum_connector(const VideoNode& node, Connector& arg, u32 type) {
    if (arg.index != 0) refuse(EINVAL, "there is only connector 0");
    clear(arg);
    copy_text(arg.name, node.connector_name());
    arg.type = type;
}

}  // namespace

void query_capabilities(VideoNode& node, v4l2_capability& out) {
    const DeviceInfo& info = node.device().info();
    copy_text(out.driver, info.driver);
    copy_text(out.card, node.card());
    copy_text(out.bus_info, info.bus_info);
    out.version = uapi::kernel_version;
    out.device_caps =
        capability_for(node.queue().type()) | V4L2_CAP_STREAMING | V4L2_CAP_EXT_PIX_FORMAT;
    if (const auto other = node.other_type()) out.device_caps |= capability_for(*other);
    if (node.features().io_mc) out.device_caps |= V4L2_CAP_IO_MC;
    if (node.can_read()) out.device_caps |= V4L2_CAP_READWRITE;
    out.capabilities = out.device_caps | node.features().other_capabilities | V4L2_CAP_DEVICE_CAPS;
}

void enum_input(VideoNode& node, v4l2_input& arg) {
    enum_connector(node, arg, V4L2_INPUT_TYPE_CAMERA);
}

void enum_output(VideoNode& node, v4l2_output& arg) {
    enum_connector(node, arg, V4L2_OUTPUT_TYPE_ANALOG);
}

void get_connector(VideoNode& /*node*/, u32& index) {
    index = 0;
}

void set_connector(VideoNode& /*node*/, u32& index) {
    if (index != 0) refuse(EINVAL, "there is only connector 0");
}

void enum_format(VideoNode& node, v4l2_fmtdesc& arg) {
    const AsBufferType as_asked(node, arg.type);
    if (!node.features().io_mc) arg.mbus_code = 0;
    const auto formats = node.formats(arg.mbus_code);
    if (arg.index >= formats.size())
        refuse(EINVAL, "index {} is past the end of the {} formats", arg.index, formats.size());
    const PixelFormat& pixel = *formats[arg.index];
    arg.flags = node.format_flags(pixel);
    if (pixel.is_line_based()) arg.flags |= uapi::fmt_flag_meta_line_based;
    if (pixel.family == PixelFamily::compressed || pixel.is_lossy)
        arg.flags |= V4L2_FMT_FLAG_COMPRESSED;
    arg.pixelformat = pixel.fourcc;
    copy_text(arg.description, pixel.description);
    clear(arg.reserved);
}

void enum_frame_sizes(VideoNode& node, v4l2_frmsizeenum& arg) {
    const u32 own = node.queue().type();
    const AsBufferType as_asked(
        node, node.find_format(arg.pixel_format) ? own : node.other_type().value_or(own));
    const PixelFormat* pixel = node.find_format(arg.pixel_format);
    const auto all = pixel ? node.sizes(*pixel) : std::vector<FrameSizes>{};
    if (arg.index >= all.size()) refuse(EINVAL, "there is no such format or index");
    const FrameSizes& sizes = all[arg.index];
    clear(arg.stepwise);
    clear(arg.reserved);
    if (sizes.min == sizes.max) {
        arg.type = V4L2_FRMSIZE_TYPE_DISCRETE;
        arg.discrete = {sizes.min.width, sizes.min.height};
        return;
    }
    const bool is_continuous = sizes.step == Size{1, 1} && !sizes.is_stepwise;
    arg.type = is_continuous ? V4L2_FRMSIZE_TYPE_CONTINUOUS : V4L2_FRMSIZE_TYPE_STEPWISE;
    arg.stepwise = {sizes.min.width,  sizes.max.width,  sizes.step.width,
                    sizes.min.height, sizes.max.height, sizes.step.height};
}

void get_video_format(VideoNode& node, v4l2_format& arg) {
    const AsBufferType as_asked(node, arg.type);
    describe_format(node, node.format(), arg);
}

void try_video_format(VideoNode& node, v4l2_format& arg) {
    const AsBufferType as_asked(node, arg.type);
    describe_format(node, nearest_to(node, arg), arg);
}

void set_video_format(VideoNode& node, v4l2_format& arg) {
    const VideoFormat format = nearest_to(node, arg);
    if (node.owner) refuse(EBUSY, "the format cannot change while there are buffers");
    node.check_set_format();
    node.set_format(format);
    describe_format(node, format, arg);
}

AsBufferType::AsBufferType(VideoNode& node, u32 type)
    : node_(node), swaps_(type == node.other_type()) {
    if (swaps_)
        node.swap_types();
    else
        check_buffer_type(node, type);
}

AsBufferType::~AsBufferType() {
    if (swaps_) node_.swap_types();
}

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

}  // namespace subdevsim
