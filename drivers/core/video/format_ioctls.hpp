// The ioctls that describe a video node and its format.
#pragma once

#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

void query_capabilities(VideoNode& node, v4l2_capability& out);
void enum_input(VideoNode& node, v4l2_input& arg);
void enum_output(VideoNode& node, v4l2_output& arg);
void get_connector(VideoNode& node, u32& index);
void set_connector(VideoNode& node, u32& index);

void enum_format(VideoNode& node, v4l2_fmtdesc& arg);
void enum_frame_sizes(VideoNode& node, v4l2_frmsizeenum& arg);
void get_video_format(VideoNode& node, v4l2_format& arg);
void try_video_format(VideoNode& node, v4l2_format& arg);
void set_video_format(VideoNode& node, v4l2_format& arg);

// Lets one call see the formats of either of a node's buffer types, whichever its queue has.
// Refuses with EINVAL if the node has no such type.
class AsBufferType {
public:
    AsBufferType(VideoNode& node, u32 type);
    ~AsBufferType();
    AsBufferType(const AsBufferType&) = delete;
    AsBufferType& operator=(const AsBufferType&) = delete;

private:
    VideoNode& node_;
    bool swaps_;
};

// Refuses with EINVAL unless it is the type of the node's queue.
void check_buffer_type(const VideoNode& node, u32 type);
// Replaces undefined and unknown values in a client's format with defaults.
void sanitize_format(const VideoNode& node, v4l2_format& format);
// The sizes of a buffer's planes, as a client gives them to CREATE_BUFS.
std::vector<u32> requested_sizes(const VideoNode& node, const v4l2_format& format);

}  // namespace subdevsim
