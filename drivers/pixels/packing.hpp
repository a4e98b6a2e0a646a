// Between images and buffers. `memory` has a pointer for each of the format's planes.
#pragma once

#include <span>
#include <vector>

#include "drivers/pixels/rows.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

// What pack() takes and unpack() gives for a format.
Encoding encoding_for(const PixelFormat& pixel);

// Returns the bytes used in each plane. Unless the format is compressed or lacks plain rows, the
// image may be a part of the frame that starts at (left, top) and is made of whole blocks. A grey
// format also takes Bayer of its depth, and holds the samples as they are.
std::vector<u32> pack(const Image& image, const VideoFormat& format, std::span<u8* const> memory,
                      u32 left = 0, u32 top = 0);
// The least part of a frame that holds `part` and is made of whole blocks: pixels that share bytes,
// chroma or a Bayer pattern.
Rect whole_blocks(const Rect& part, const VideoFormat& format);

// Only for a format that can_unpack().
Image unpack(std::span<const u8* const> memory, const VideoFormat& format);
// The same, but Bayer is unpacked as it is read, for which the memory must stay.
Rows unpack_rows(std::span<const u8* const> memory, const VideoFormat& format);

}  // namespace subdevsim
