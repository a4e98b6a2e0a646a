// The formats of the back end's image nodes, which all have the same.
#pragma once

#include <span>
#include <vector>

#include "drivers/core/video/video_values.hpp"

namespace subdevsim::pisp {

std::vector<const PixelFormat*> back_end_formats();
VideoFormat nearest_back_end_format(const FormatRequest& wanted);

// The memory that the driver gives the hardware for a colour plane.
struct PlaneRoom {
    size_t memory_plane;
    u64 offset;
    u64 size;
};
// Takes a result of nearest_back_end_format().
std::vector<PlaneRoom> plane_rooms(const VideoFormat& format);

}  // namespace subdevsim::pisp
