#include "daemon/explain/commands.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "uapi/bus_formats.hpp"
#include "uapi/fourcc.hpp"

namespace subdevsim::command {
namespace {

// media-ctl has no escapes, and sees only the start of a long name. It takes an id too.
std::string entity_word(const Entity& entity) {
    const std::string& name = entity.name();
    const bool plain = name.size() < 31 && name.find('\'') == std::string::npos &&
                       quote(name).size() == name.size() + 2;
    const auto namesakes = std::ranges::count_if(
        entity.device().entities(), [&](const auto& other) { return other->name() == name; });
    return plain && namesakes == 1 ? quote(name) : std::to_string(entity.id());
}

std::string media_ctl(const Entity& entity, char option, const std::string& argument) {
    return fmt::format("media-ctl -d {} -{} '{}{}'", entity.device().nodes().front().path(), option,
                       entity_word(entity), argument);
}

}  // namespace

std::string enable_link(const Link& link) {
    return media_ctl(*link.source->entity, 'l',
                     fmt::format(":{}->{}:{}[1]", link.source->index,
                                 entity_word(*link.sink->entity), link.sink->index));
}

std::string set_format(const Subdev& subdev, Stream at, const Format& format) {
    if (!uapi::is_released(format.code) && subdev.node())  // media-ctl takes only names
        return fmt::format("v4l2-ctl -d {} --set-subdev-fmt pad={}{},code={:#x},width={},height={}",
                           subdev.node()->path(), at.pad,
                           subdev.features().routing ? fmt::format(",stream={}", at.id) : "",
                           format.code, format.size.width, format.size.height);
    const std::string stream = subdev.features().routing ? fmt::format("/{}", at.id) : "";
    const std::string field =
        format.field == V4L2_FIELD_NONE ? "" : " field:" + field_words.name(format.field);
    return media_ctl(subdev, 'V',
                     fmt::format(":{}{}[fmt:{}{}]", at.pad, stream, to_string(format), field));
}

std::string set_routes(const Subdev& subdev, const std::vector<Route>& routes) {
    std::vector<std::string> words;
    words.reserve(routes.size());
    for (const Route& route : routes)
        words.push_back(fmt::format("{} [{:d}]", to_string(route), route.active));
    return media_ctl(subdev, 'R', " [" + join(words, ", ") + "]");
}

std::string set_format(const VideoNode& node, bool with_colorspace, bool with_field) {
    const VideoFormat& format = node.format();
    if (!node.node()) return {};
    const std::string start =
        fmt::format("v4l2-ctl -d {} --set-fmt-{}{}", node.node()->path(),
                    node.is_metadata() ? "meta" : "video", node.is_output() ? "-out" : "");
    const std::string fourcc = uapi::fourcc_name(format.pixel->fourcc);
    if (node.is_metadata()) return fmt::format("{} '{:<4}'", start, fourcc);  // it takes no size
    std::string command = fmt::format("{} width={},height={},pixelformat='{:<4}'", start,
                                      format.size.width, format.size.height, fourcc);
    if (with_colorspace)
        command += ",colorspace=" + colorspace_words.name(format.color.colorspace) +
                   ",xfer=default,ycbcr=default,quantization=default";
    if (with_field) command += ",field=none";
    return command;
}

}  // namespace subdevsim::command
