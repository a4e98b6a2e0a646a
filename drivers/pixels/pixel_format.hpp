// The formats that a video node can have in memory.
#pragma once

#include <span>
#include <string>

#include "uapi/bus_formats.hpp"
#include "uapi/fourcc.hpp"

namespace subdevsim {

struct PixelLayout;

enum class PixelFamily { rgb, yuv, grey, hsv, bayer, compressed, metadata };

struct PixelFormat {
    u32 fourcc;
    std::string description;  // the kernel's, which v4l2-compliance checks
    PixelFamily family;
    u32 depth;  // bits of the widest component
    const PixelLayout* layout;
    // The start of the names of the bus codes that can fill it; '|' separates alternatives.
    std::string bus_names;
    u32 memory_planes = 1;
    uapi::BayerOrder order{};
    u32 structure_size = 0;  // of metadata that is one structure, and has no lines
    // Of metadata that is just bytes. Its size is their number by 1, which the driver chooses.
    bool has_any_length = false;
    // Samples are compressed at a fixed rate, so that there still are lines.
    bool is_lossy = false;

    bool suits(const uapi::BusFormat& bus) const;
    // Whether a DMA engine of which nothing is known might write it from that code. Engines
    // reorder, subsample, pad and pack, but are not expected to convert colours or to demosaic.
    bool could_come_from(u32 bus_code) const;
    bool is_line_based() const {
        return family == PixelFamily::metadata && structure_size == 0 && !has_any_length;
    }
    bool can_unpack() const;
};

std::span<const PixelFormat> all_pixel_formats();
const PixelFormat* find_pixel_format(u32 fourcc);

}  // namespace subdevsim
