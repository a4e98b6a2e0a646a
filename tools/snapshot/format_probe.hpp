#pragma once

#include "drivers/dma/size_limits.hpp"
#include "tools/snapshot/context.hpp"
#include "tools/snapshot/keys.hpp"
#include "tools/snapshot/real_video_node.hpp"

namespace subdevsim::snapshot {

// What enumerations and TRY_FMT reveal about one format of a node.
struct ProbedFormat {
    u32 fourcc = 0;
    bool has_lines = true;
    // Whether TRY_FMT gives it now. If not, what only that can tell is a guess.
    bool is_taken = false;
    bool keeps_stride = false;
    // Set if TRY_FMT gives only the size of the linked pad.
    std::optional<Size> only_size;
    std::vector<Size> discrete_sizes;
    SizeLimits limits;
    // A frame that the clone lays out in another way; empty if there is none.
    std::string other_layout;

    // The keys that only an item of `formats` can have.
    Keys own;
    // Each of these can be the node's instead, if all its formats agree on it.
    Keys sizes;
    Keys listed_sizes;
    Keys stride;
    Keys color;
};

// `present` is the node's format, and `pad_size` that of the pad which it is linked to. Nothing if
// a board cannot offer this one.
std::optional<ProbedFormat> probe_format(const RealVideoNode& node, const v4l2_fmtdesc& listed,
                                         const FormatRequest& present, std::optional<Size> pad_size,
                                         const Context& context);

// "field:none colorspace:srgb", without what is at its default or has no name.
std::string property_words(u32 field, const Colorimetry& color);

}  // namespace subdevsim::snapshot
