#include "drivers/core/video/video_printers.hpp"

#include "drivers/core/call/abi_values.hpp"
#include "uapi/bus_formats.hpp"
#include "uapi/fourcc.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

template <class Pix>
void print_image(FieldSink& out, const Pix& arg) {
    out.text("pixelformat", uapi::fourcc_name(arg.pixelformat));
    out.number("width", arg.width);
    out.number("height", arg.height);
}

}  // namespace

void print_capability(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_capability>();
    out.characters("driver", arg.driver);
    out.characters("card", arg.card);
    out.characters("bus_info", arg.bus_info);
    out.number("capabilities", arg.capabilities);
    out.number("device_caps", arg.device_caps);
}

void print_priority(FieldSink& out, const PrintedArgument& argument) {
    out.number("priority", argument.as<u32>());
}

void print_index(FieldSink& out, const PrintedArgument& argument) {
    out.number("index", argument.as<u32>());
}

void print_buffer_type(FieldSink& out, const PrintedArgument& argument) {
    out.number("type", argument.as<u32>());
}

void print_input(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_input>();
    out.number("index", arg.index);
    out.characters("name", arg.name);
}

void print_output(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_output>();
    out.number("index", arg.index);
    out.characters("name", arg.name);
}

void print_fmtdesc(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_fmtdesc>();
    out.number("type", arg.type);
    out.number("index", arg.index);
    out.text("mbus_code", uapi::bus_code_name(arg.mbus_code));
    out.text("pixelformat", uapi::fourcc_name(arg.pixelformat));
    out.number("flags", arg.flags);
}

void print_frame_size(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_frmsizeenum>();
    out.number("index", arg.index);
    out.text("pixel_format", uapi::fourcc_name(arg.pixel_format));
    out.number("type", arg.type);
    if (arg.type == V4L2_FRMSIZE_TYPE_DISCRETE) {
        out.number("discrete.width", arg.discrete.width);
        out.number("discrete.height", arg.discrete.height);
    } else {
        out.number("stepwise.min_width", arg.stepwise.min_width);
        out.number("stepwise.max_width", arg.stepwise.max_width);
        out.number("stepwise.min_height", arg.stepwise.min_height);
        out.number("stepwise.max_height", arg.stepwise.max_height);
    }
}

void print_frame_interval(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_frmivalenum>();
    out.number("index", arg.index);
    out.text("pixel_format", uapi::fourcc_name(arg.pixel_format));
    out.number("width", arg.width);
    out.number("height", arg.height);
    out.number("type", arg.type);
    if (arg.type == V4L2_FRMIVAL_TYPE_DISCRETE) {
        out.fraction("discrete", from_v4l2(arg.discrete));
    } else {
        out.fraction("stepwise.min", from_v4l2(arg.stepwise.min));
        out.fraction("stepwise.max", from_v4l2(arg.stepwise.max));
        out.fraction("stepwise.step", from_v4l2(arg.stepwise.step));
    }
}

void print_video_format(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_format>();
    out.number("type", arg.type);
    if (arg.type == V4L2_BUF_TYPE_META_CAPTURE || arg.type == V4L2_BUF_TYPE_META_OUTPUT) {
        const auto meta = argument.as<uapi::MetaFormat>(offsetof(v4l2_format, fmt));
        out.text("dataformat", uapi::fourcc_name(meta.dataformat));
        out.number("buffersize", meta.buffersize);
        out.number("width", meta.width);
        out.number("height", meta.height);
    } else if (V4L2_TYPE_IS_MULTIPLANAR(arg.type)) {
        print_image(out, arg.fmt.pix_mp);
        out.number("num_planes", arg.fmt.pix_mp.num_planes);
    } else {
        print_image(out, arg.fmt.pix);
        out.number("bytesperline", arg.fmt.pix.bytesperline);
        out.number("sizeimage", arg.fmt.pix.sizeimage);
    }
}

void print_streamparm(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_streamparm>();
    out.number("type", arg.type);
    // An output's parameters have these fields in the same places.
    out.number("capability", arg.parm.capture.capability);
    out.fraction("timeperframe", from_v4l2(arg.parm.capture.timeperframe));
}

void print_selection(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_selection>();
    out.number("type", arg.type);
    out.text("target", selection_target_name(arg.target));
    out.number("flags", arg.flags);
    out.rect("r", from_v4l2(arg.r));
}

void print_cropcap(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_cropcap>();
    out.number("type", arg.type);
    out.rect("bounds", from_v4l2(arg.bounds));
    out.rect("defrect", from_v4l2(arg.defrect));
    out.fraction("pixelaspect", from_v4l2(arg.pixelaspect));
}

void print_crop(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_crop>();
    out.number("type", arg.type);
    out.rect("c", from_v4l2(arg.c));
}

void print_request_buffers(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_requestbuffers>();
    out.number("type", arg.type);
    out.number("memory", arg.memory);
    out.number("count", arg.count);
}

void print_create_buffers(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::CreateBuffers>();
    out.number("format.type", arg.format.type);
    out.number("memory", arg.memory);
    out.number("index", arg.index);
    out.number("count", arg.count);
}

void print_remove_buffers(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::RemoveBuffers>();
    out.number("type", arg.type);
    out.number("index", arg.index);
    out.number("count", arg.count);
}

void print_buffer(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_buffer>();
    out.number("type", arg.type);
    out.number("memory", arg.memory);
    out.number("index", arg.index);
    out.number("flags", arg.flags);
    out.number("sequence", arg.sequence);
    out.number("bytesused", arg.bytesused);
    out.number("length", arg.length);
    out.number("timestamp.tv_sec", arg.timestamp.tv_sec);
    out.number("timestamp.tv_usec", arg.timestamp.tv_usec);
}

void print_export_buffer(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_exportbuffer>();
    out.number("type", arg.type);
    out.number("index", arg.index);
    out.number("plane", arg.plane);
    out.number("flags", arg.flags);
}

}  // namespace subdevsim
