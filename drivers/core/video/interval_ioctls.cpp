#include "drivers/core/video/interval_ioctls.hpp"

#include "drivers/core/call/abi_values.hpp"
#include "drivers/core/video/format_ioctls.hpp"

namespace subdevsim {

void enum_frame_intervals(VideoNode& node, v4l2_frmivalenum& arg) {
    const PixelFormat* pixel = node.find_format(arg.pixel_format);
    const auto choices =
        pixel ? node.intervals(*pixel, {arg.width, arg.height}) : std::vector<Fraction>{};
    if (arg.index >= choices.size()) refuse(EINVAL, "there is no such format, size or index");
    arg.type = V4L2_FRMIVAL_TYPE_DISCRETE;
    clear(arg.stepwise);
    arg.discrete = to_v4l2(choices[arg.index]);
    clear(arg.reserved);
}

// The parameters of capture and output nodes have one layout.
void get_stream_parameters(VideoNode& node, v4l2_streamparm& arg) {
    check_buffer_type(node, arg.type);
    clear(arg.parm);
    arg.parm.capture.capability = V4L2_CAP_TIMEPERFRAME;
    arg.parm.capture.timeperframe = to_v4l2(node.state().interval);
    arg.parm.capture.readbuffers = node.can_read() ? node.features().min_buffers : 0;
}

void set_stream_parameters(VideoNode& node, v4l2_streamparm& arg) {
    check_buffer_type(node, arg.type);
    if (node.queue().streaming()) refuse(EBUSY, "the rate cannot change while the node streams");
    VideoState state = node.state();
    state.interval = node.try_interval(from_v4l2(arg.parm.capture.timeperframe));
    node.set_state(std::move(state));
    get_stream_parameters(node, arg);
}

}  // namespace subdevsim
