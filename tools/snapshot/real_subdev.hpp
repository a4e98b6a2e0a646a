#pragma once

#include <optional>

#include "drivers/core/subdev/state.hpp"
#include "tools/snapshot/real_node.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim::snapshot {

// An open sub-device. It can read either state, but write only the file's own TRY state.
class RealSubdev : public RealNode {
public:
    static constexpr u32 active = V4L2_SUBDEV_FORMAT_ACTIVE;
    static constexpr u32 tried = V4L2_SUBDEV_FORMAT_TRY;

    explicit RealSubdev(std::filesystem::path path);

    bool has_streams_api() const { return has_streams_api_; }
    bool is_read_only() const;
    // Nothing if it has no routing.
    const std::optional<std::vector<Route>>& routes() const { return routes_; }
    // The streams of a pad that have a format.
    std::vector<Stream> streams(u32 pad) const;

    std::optional<Format> format(Stream at, u32 which = active) const;
    std::optional<Rect> selection(Stream at, u32 target) const;
    std::optional<Fraction> interval(Stream at) const;
    std::vector<uapi::SubdevCodeEnum> code_entries(Stream at, u32 which = active) const;
    // Each once, and only those that a board can name.
    std::vector<u32> codes(Stream at, u32 which = active) const;
    std::vector<SizeRange> sizes(Stream at, u32 code) const;
    std::vector<Fraction> intervals(Stream at, u32 code, Size size) const;

    std::optional<Format> try_format(Stream at, const Format& wanted) const;

private:
    void read_routes();

    bool has_streams_api_ = false;
    std::optional<std::vector<Route>> routes_;
};

}  // namespace subdevsim::snapshot
