// The ioctls for a video node's crop and compose rectangles.
#pragma once

#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

void get_video_selection(VideoNode& node, v4l2_selection& arg);
void set_video_selection(VideoNode& node, v4l2_selection& arg);
// The older cropping interface, which the core builds on the selections.
void get_crop_capabilities(VideoNode& node, v4l2_cropcap& arg);
void get_video_crop(VideoNode& node, v4l2_crop& arg);
void set_video_crop(VideoNode& node, v4l2_crop& arg);

}  // namespace subdevsim
