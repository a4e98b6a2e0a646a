// Between images and buffers. `memory` has a pointer for each of the format's planes.
#pragma once

#include <span>
#include <vector>

#include "drivers/pixels/rows.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

// What pack() takes and unpack() gives for a format.
Encoding encoding_for(const PixelFormat& pixel);

// Returns the bytes used in each plane. The image is as wide as the format, and may have fewer
// rows unless the format is compressed or lacks plain rows. They start at row `top`, which must be
// even. A grey format also takes Bayer of its depth, and holds the samples as they are.
std::vector<u32> pack(const Image& image, const VideoFormat& format, std::span<u8* const> memory,
                      u32 top = 0);

// Only for a format that can_unpack().
Image unpack(std::span<const u8* const> memory, const VideoFormat& format);
// The same, but Bayer is unpacked as it is read, for which the memory must stay.
Rows unpack_rows(std::span<const u8* const> memory, const VideoFormat& format);

}  // namespace subdevsim
