// The ioctls for a video node's frame rate.
#pragma once

#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

void enum_frame_intervals(VideoNode& node, v4l2_frmivalenum& arg);
void get_stream_parameters(VideoNode& node, v4l2_streamparm& arg);
void set_stream_parameters(VideoNode& node, v4l2_streamparm& arg);

}  // namespace subdevsim
