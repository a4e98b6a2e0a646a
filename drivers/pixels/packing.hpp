// Between images and the layouts of buffers.
#pragma once

#include <span>

#include "drivers/pixels/image.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

// What pack() takes and unpack() gives for a format.
Encoding encoding_for(const uapi::PixelFormat& pixel);

// `memory` has a pointer for each of the format's buffer_sizes(). The image is as wide as the
// format, and may have fewer rows.
void pack(const Image& image, const VideoFormat& format, std::span<u8* const> memory);

bool can_unpack(const uapi::PixelFormat& pixel);
Image unpack(const u8* memory, const VideoFormat& format);

}  // namespace subdevsim
