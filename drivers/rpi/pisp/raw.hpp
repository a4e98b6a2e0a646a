// Raw frames as both ends of the PiSP see them.
#pragma once

#include <array>
#include <optional>

#include "drivers/pixels/picture.hpp"
#include "drivers/pixels/video_format.hpp"
#include "uapi/pisp.hpp"

namespace subdevsim::pisp {

using namespace uapi::pisp;

// What is added to each sample of a cell, in the order of BlackLevel::levels.
struct LevelOffsets {
    std::array<s32, 4> of_sample{};

    LevelOffsets plus(s32 offset) const;
    LevelOffsets after(const BlackLevel& block) const;
};

// Takes the hardware's number for it.
uapi::BayerOrder bayer_order_of(u8 number);

// Shifts samples up to 16 bits, and by `shift` more, takes them to have this order, and adds the
// offsets.
PictureRef levelled(const PictureRef& input, uapi::BayerOrder order, const LevelOffsets& offsets,
                    u32 shift = 0);

// The layout as a format with these pixels. Nothing if it reaches outside the buffers of `node`.
std::optional<VideoFormat> format_within(const VideoFormat& node, const ImageLayout& layout,
                                         const PixelFormat& pixel);
// The same for raw samples, which the layout itself describes.
std::optional<VideoFormat> raw_format_within(const VideoFormat& node, const ImageLayout& layout,
                                             uapi::BayerOrder order);

// No sensor is larger, and it keeps the images of a job within bounds.
inline bool has_usable_size(const ImageLayout& layout) {
    constexpr u32 longest_side = 16384;
    return layout.width >= 2 && layout.height >= 2 && layout.width <= longest_side &&
           layout.height <= longest_side;
}

inline Rect to_rect(const Window& window) {
    return {window.left, window.top, {window.width, window.height}};
}

}  // namespace subdevsim::pisp
