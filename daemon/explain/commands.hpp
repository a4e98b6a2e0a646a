// Command lines that change a pipeline, for `explain` to suggest.
#pragma once

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim::command {

std::string enable_link(const Link& link);
std::string set_format(const Subdev& subdev, Stream at, const Format& format);
std::string set_routes(const Subdev& subdev, const std::vector<Route>& routes);
// Gives the real node the format that this one has.
std::string set_format(const VideoNode& node, bool with_colorspace, bool with_field);

}  // namespace subdevsim::command
