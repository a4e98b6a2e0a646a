#pragma once

#include <linux/videodev2.h>

#include <optional>

#include "drivers/core/video/video_values.hpp"
#include "tools/snapshot/real_node.hpp"

namespace subdevsim::snapshot {

// An open video node, as one of its buffer types shows it. It has no way to set anything.
class RealVideoNode : public RealNode {
public:
    // Throws if it is no video node. One that has both images and metadata is taken for the kind
    // that is preferred.
    RealVideoNode(std::filesystem::path path, bool prefers_metadata);

    const v4l2_capability& capability() const { return capability_; }
    bool has(u32 capabilities) const { return (device_caps_ & capabilities) != 0; }
    // 0 if it has none that a board can describe, as a codec or a radio.
    u32 type() const { return type_; }
    bool has_other_types() const { return has_other_types_; }
    bool is_output() const { return V4L2_TYPE_IS_OUTPUT(type_); }
    bool is_multiplanar() const { return V4L2_TYPE_IS_MULTIPLANAR(type_); }
    bool is_metadata() const;

    std::vector<v4l2_fmtdesc> formats(u32 bus_code = 0) const;
    std::vector<v4l2_frmsizeenum> sizes(u32 fourcc) const;
    std::vector<v4l2_frmivalenum> intervals(u32 fourcc, Size size) const;
    std::optional<FormatRequest> format() const;
    std::optional<FormatRequest> try_format(const FormatRequest& wanted) const;
    std::optional<Fraction> interval() const;
    std::optional<Rect> selection(u32 target) const;

private:
    FormatRequest from_abi(const v4l2_format& arg) const;

    v4l2_capability capability_{};
    u32 device_caps_ = 0;
    u32 type_ = 0;
    bool has_other_types_ = false;
};

}  // namespace subdevsim::snapshot
