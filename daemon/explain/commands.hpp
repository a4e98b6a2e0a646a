// The changes that `explain` can suggest, and their command lines.
#pragma once

#include <optional>
#include <variant>

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

struct SetLink {
    const Link* link;
    bool enabled;
};

struct SetRoutes {
    const Subdev* subdev;
    std::vector<Route> routes;
};

// The field is ANY if the command names none. It never names the colorimetry.
struct SetPadFormat {
    const Subdev* subdev;
    Stream at;
    Format format;

    // media-ctl takes only the codes that have names. The others need v4l2-ctl.
    bool uses_media_ctl() const;
};

struct SetSelection {
    const Subdev* subdev;
    Stream at;
    u32 target;
    Rect rect;
};

struct SetNodeFormat {
    const VideoNode* node;
    u32 fourcc;
    Size size;
    std::optional<u32> field{};
    std::optional<u32> colorspace{};
};

// It may point into a device or into any copy of that.
using Command = std::variant<SetLink, SetRoutes, SetPadFormat, SetSelection, SetNodeFormat>;
using Commands = std::vector<Command>;

Commands operator+(Commands first, const Commands& second);
// For a link, the entity at its sink.
const Entity& entity_of(const Command& command);
bool changes_graph(const Command& command);
bool v4l2_ctl_knows_colorspace(u32 colorspace);
std::string shell_line(const Command& command);

}  // namespace subdevsim
