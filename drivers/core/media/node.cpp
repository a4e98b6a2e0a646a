#include "drivers/core/media/node.hpp"

#include "drivers/base/refusal.hpp"
#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/media/media_file.hpp"

namespace subdevsim {

std::optional<std::pair<NodeKind, u32>> parse_node_name(std::string_view name) {
    const auto number = parse_integer(name.substr(name.find_last_not_of("0123456789") + 1));
    for (const NodeKind kind : {NodeKind::video, NodeKind::subdev})
        if (number && *number <= 0xffff && node_name(kind, static_cast<u32>(*number)) == name)
            return std::pair{kind, static_cast<u32>(*number)};
    return std::nullopt;
}

const std::string& Node::label() const {
    return entity ? entity->name() : device.info().board;
}

std::shared_ptr<OpenFile> Node::open(pid_t client) {
    if (!device.is_plugged()) refuse(ENODEV, "the device is unplugged");
    Charge charge = device.host().quotas().charge(client, Resource::open_files);
    std::shared_ptr<OpenFile> file =
        entity ? entity->open(*this) : std::make_shared<MediaFile>(*this);
    file->charge_ = std::move(charge);
    file->opener_ = client;
    return file;
}

}  // namespace subdevsim
