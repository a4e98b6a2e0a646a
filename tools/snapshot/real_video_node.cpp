#include "tools/snapshot/real_video_node.hpp"

#include "drivers/core/call/abi_values.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim::snapshot {
namespace {

template <class Pix>
FormatRequest image_of(const Pix& pix) {
    return {pix.pixelformat,
            {pix.width, pix.height},
            pix.field,
            {pix.colorspace, pix.xfer_func, pix.ycbcr_enc, pix.quantization}};
}

template <class Pix>
Pix pix_of(const FormatRequest& wanted) {
    Pix pix{};
    pix.pixelformat = wanted.fourcc;
    pix.width = wanted.size.width;
    pix.height = wanted.size.height;
    pix.field = wanted.field;
    pix.colorspace = wanted.color.colorspace;
    return pix;
}

}  // namespace

RealVideoNode::RealVideoNode(std::filesystem::path path, bool prefers_metadata)
    : RealNode(std::move(path)) {
    if (!ask(VIDIOC_QUERYCAP, capability_))
        throw std::runtime_error(quote(this->path().string()) +
                                 " is neither a media node nor a video node");
    device_caps_ = capability_.capabilities & V4L2_CAP_DEVICE_CAPS ? capability_.device_caps
                                                                   : capability_.capabilities;
    if (has(V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE | V4L2_CAP_TOUCH)) return;
    static constexpr std::pair<u32, u32> types[] = {
        {V4L2_CAP_VIDEO_CAPTURE, V4L2_BUF_TYPE_VIDEO_CAPTURE},
        {V4L2_CAP_VIDEO_CAPTURE_MPLANE, V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE},
        {V4L2_CAP_VIDEO_OUTPUT, V4L2_BUF_TYPE_VIDEO_OUTPUT},
        {V4L2_CAP_VIDEO_OUTPUT_MPLANE, V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE},
        {V4L2_CAP_META_CAPTURE, V4L2_BUF_TYPE_META_CAPTURE},
        {V4L2_CAP_META_OUTPUT, V4L2_BUF_TYPE_META_OUTPUT}};
    for (const auto& [capability, type] : types) {
        if (!has(capability)) continue;
        has_other_types_ = type_ != 0;
        if (type_ == 0 || (prefers_metadata && type == V4L2_BUF_TYPE_META_CAPTURE)) type_ = type;
    }
}

bool RealVideoNode::is_metadata() const {
    return type_ == V4L2_BUF_TYPE_META_CAPTURE || type_ == V4L2_BUF_TYPE_META_OUTPUT;
}

std::vector<v4l2_fmtdesc> RealVideoNode::formats(u32 bus_code) const {
    v4l2_fmtdesc question{};
    question.type = type_;
    question.mbus_code = bus_code;
    return enumerate(VIDIOC_ENUM_FMT, question);
}

std::vector<v4l2_frmsizeenum> RealVideoNode::sizes(u32 fourcc) const {
    v4l2_frmsizeenum question{};
    question.pixel_format = fourcc;
    return enumerate(VIDIOC_ENUM_FRAMESIZES, question);
}

std::vector<v4l2_frmivalenum> RealVideoNode::intervals(u32 fourcc, Size size) const {
    v4l2_frmivalenum question{};
    question.pixel_format = fourcc;
    question.width = size.width;
    question.height = size.height;
    return enumerate(VIDIOC_ENUM_FRAMEINTERVALS, question);
}

FormatRequest RealVideoNode::from_abi(const v4l2_format& arg) const {
    if (is_metadata()) {
        uapi::MetaFormat meta{};
        std::memcpy(&meta, &arg.fmt, sizeof meta);
        return {meta.dataformat,
                {meta.width, meta.height},
                V4L2_FIELD_NONE,
                {},
                {{meta.bytesperline, meta.buffersize}}};
    }
    if (!is_multiplanar()) {
        FormatRequest format = image_of(arg.fmt.pix);
        format.planes = {{arg.fmt.pix.bytesperline, arg.fmt.pix.sizeimage}};
        return format;
    }
    const v4l2_pix_format_mplane pix = arg.fmt.pix_mp;
    FormatRequest format = image_of(pix);
    format.planes.resize(std::clamp<size_t>(pix.num_planes, 1, VIDEO_MAX_PLANES));
    for (size_t i = 0; i < format.planes.size(); ++i)
        format.planes[i] = {pix.plane_fmt[i].bytesperline, pix.plane_fmt[i].sizeimage};
    return format;
}

std::optional<FormatRequest> RealVideoNode::format() const {
    v4l2_format arg{};
    arg.type = type_;
    return ask(VIDIOC_G_FMT, arg) ? std::optional(from_abi(arg)) : std::nullopt;
}

std::optional<FormatRequest> RealVideoNode::try_format(const FormatRequest& wanted) const {
    const u32 stride = wanted.planes.empty() ? 0 : wanted.planes.front().stride;
    v4l2_format arg{};
    arg.type = type_;
    if (is_metadata()) {
        const uapi::MetaFormat meta{wanted.fourcc, 0, wanted.size.width, wanted.size.height,
                                    stride};
        std::memcpy(&arg.fmt, &meta, sizeof meta);
    } else if (is_multiplanar()) {
        auto pix = pix_of<v4l2_pix_format_mplane>(wanted);
        pix.num_planes = 1;
        pix.plane_fmt[0].bytesperline = stride;
        arg.fmt.pix_mp = pix;
    } else {
        arg.fmt.pix = pix_of<v4l2_pix_format>(wanted);
        arg.fmt.pix.bytesperline = stride;
    }
    return ask(VIDIOC_TRY_FMT, arg) ? std::optional(from_abi(arg)) : std::nullopt;
}

std::optional<Fraction> RealVideoNode::interval() const {
    v4l2_streamparm arg{};
    arg.type = type_;
    if (!ask(VIDIOC_G_PARM, arg)) return std::nullopt;
    const Fraction interval = from_v4l2(arg.parm.capture.timeperframe);
    return interval.valid() ? std::optional(interval) : std::nullopt;
}

std::optional<Rect> RealVideoNode::selection(u32 target) const {
    v4l2_selection arg{};
    arg.type = is_output() ? V4L2_BUF_TYPE_VIDEO_OUTPUT : V4L2_BUF_TYPE_VIDEO_CAPTURE;
    arg.target = target;
    return ask(VIDIOC_G_SELECTION, arg) ? std::optional(from_v4l2(arg.r)) : std::nullopt;
}

}  // namespace subdevsim::snapshot
