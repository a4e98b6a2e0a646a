#include "daemon/explain/commands.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "uapi/bus_formats.hpp"
#include "uapi/fourcc.hpp"

namespace subdevsim {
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

std::string set_on_pad(const Subdev& subdev, Stream at, const std::string& properties) {
    const std::string stream = subdev.features().routing ? fmt::format("/{}", at.id) : "";
    return media_ctl(subdev, 'V', fmt::format(":{}{}[{}]", at.pad, stream, properties));
}

// v4l2-ctl writes seq_tb where media-ctl writes seq-tb.
std::string v4l2_ctl_field(u32 field) {
    std::string word = field_words.name(field);
    std::ranges::replace(word, '-', '_');
    return ",field=" + word;
}

std::string line_of(const SetLink& command) {
    const Link& link = *command.link;
    // media-ctl passes the number on as it is, and the kernel lets no flag but ENABLED change.
    const u32 flags =
        (link.flags & MEDIA_LNK_FL_DYNAMIC) | (command.enabled ? MEDIA_LNK_FL_ENABLED : 0);
    return media_ctl(*link.source->entity, 'l',
                     fmt::format(":{}->{}:{}[{}]", link.source->index,
                                 entity_word(*link.sink->entity), link.sink->index, flags));
}

std::string line_of(const SetRoutes& command) {
    std::vector<std::string> words;
    words.reserve(command.routes.size());
    for (const Route& route : command.routes)
        words.push_back(fmt::format("{} [{:d}]", to_string(route), route.active));
    return media_ctl(*command.subdev, 'R', " [" + join(words, ", ") + "]");
}

std::string line_of(const SetPadFormat& command) {
    const auto& [subdev, at, format] = command;
    const bool has_field = format.field != V4L2_FIELD_ANY;
    if (command.uses_media_ctl())
        return set_on_pad(*subdev, at,
                          "fmt:" + to_string(format) +
                              (has_field ? " field:" + field_words.name(format.field) : ""));
    return fmt::format("v4l2-ctl -d {} --set-subdev-fmt pad={}{},code={:#x},width={},height={}{}",
                       subdev->node()->path(), at.pad,
                       subdev->features().routing ? fmt::format(",stream={}", at.id) : "",
                       format.code, format.size.width, format.size.height,
                       has_field ? v4l2_ctl_field(format.field) : "");
}

std::string line_of(const SetSelection& command) {
    const char* key = command.target == V4L2_SEL_TGT_CROP ? "crop:" : "compose:";
    return set_on_pad(*command.subdev, command.at, key + to_string(command.rect));
}

std::string line_of(const SetNodeFormat& command) {
    const VideoNode& node = *command.node;
    const std::string start =
        fmt::format("v4l2-ctl -d {} --set-fmt-{}{}", node.node()->path(),
                    node.is_metadata() ? "meta" : "video", node.is_output() ? "-out" : "");
    const std::string fourcc = uapi::fourcc_name(command.fourcc);
    if (node.is_metadata()) return fmt::format("{} '{:<4}'", start, fourcc);  // it takes no size
    std::string line = fmt::format("{} width={},height={},pixelformat='{:<4}'", start,
                                   command.size.width, command.size.height, fourcc);
    if (command.colorspace)
        line += ",colorspace=" + colorspace_words.name(*command.colorspace) +
                ",xfer=default,ycbcr=default,quantization=default";
    if (command.field) line += v4l2_ctl_field(*command.field);
    return line;
}

const Entity& changed_by(const SetLink& command) {
    return *command.link->sink->entity;
}

const Entity& changed_by(const SetNodeFormat& command) {
    return *command.node;
}

template <class OnSubdev>
const Entity& changed_by(const OnSubdev& command) {
    return *command.subdev;
}

}  // namespace

bool SetPadFormat::uses_media_ctl() const {
    return uapi::is_released(format.code) && format.size.area() != 0;
}

Commands operator+(Commands first, const Commands& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

const Entity& entity_of(const Command& command) {
    return std::visit([](const auto& kind) -> const Entity& { return changed_by(kind); }, command);
}

bool changes_graph(const Command& command) {
    return std::holds_alternative<SetLink>(command) || std::holds_alternative<SetRoutes>(command);
}

bool v4l2_ctl_knows_colorspace(u32 colorspace) {
    return colorspace != V4L2_COLORSPACE_DEFAULT && colorspace != V4L2_COLORSPACE_BT878 &&
           colorspace != V4L2_COLORSPACE_RAW;
}

std::string shell_line(const Command& command) {
    return std::visit([](const auto& kind) { return line_of(kind); }, command);
}

}  // namespace subdevsim
