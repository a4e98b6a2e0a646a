#pragma once

#include <array>
#include <vector>

#include "drivers/pixels/video_format.hpp"
#include "drivers/pixels/ycbcr.hpp"

namespace subdevsim {

// One row of an image as the three components of a format's family, each with 16 bits.
class ComponentRow {
public:
    // One sample of chroma serves `subsampling` pixels.
    ComponentRow(const VideoFormat& format, Size subsampling);

    // The samples go on past the row's end, so that its last group can be whole.
    u16* samples(size_t component) { return samples_[component].data(); }
    void load(const Image& in, u32 y);
    void store(const Image& out, u32 y);

private:
    void load_ycbcr(const Image& in, u32 y);

    PixelFamily family_;
    Size subsampling_;
    YcbcrMatrix matrix_;
    s32 full_turn_;  // of hue
    std::array<std::vector<u16>, 3> samples_;
    std::array<std::vector<u8>, 3> ycbcr_;
};

}  // namespace subdevsim
