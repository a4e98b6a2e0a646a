#include "drivers/core/media/device.hpp"

#include <algorithm>

#include "drivers/base/refusal.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/video/streamer.hpp"

namespace subdevsim {
namespace {

constexpr u32 permanent_link = MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE;

}  // namespace

Device::Device(Host& host, DeviceInfo info)
    : host_(host), info_(std::move(info)), streamer_(std::make_unique<Streamer>(host)) {
    nodes_.push_back({*this, NodeKind::media, nullptr});
}

Device::~Device() = default;

Entity& Device::add_entity(Identity identity, std::unique_ptr<Entity> entity) {
    Entity& added = *entities_.emplace_back(std::move(entity));
    added.identity_ = std::move(identity);
    added.device_ = this;
    added.id_ = added.identity_.id.value_or(last_id_ + 1);
    last_id_ = std::max(last_id_, added.id_);
    for (Pad& pad : added.pads_) pad.id = next_id(ObjectType::pad);
    if (added.kind() == NodeKind::video) add_node(added);
    return added;
}

void Device::add_node(Entity& entity) {
    const auto& name = entity.identity_.node;
    if (!entity.identity_.has_node) return;
    if (name && named_nodes_.contains(*name)) {
        entity.node_ = named_nodes_[*name];
    } else {
        entity.node_ = &nodes_.emplace_back(Node{*this, name ? name->first : entity.kind(), &entity,
                                                 next_id(ObjectType::interface)});
        if (name) (named_nodes_[*name] = entity.node_)->wanted_number = name->second;
    }
    object_links_.push_back({next_id(ObjectType::link), entity.node_->interface_id, entity.id(),
                             permanent_link | MEDIA_LNK_FL_INTERFACE_LINK});
}

void Device::add_link(Pad& source, Pad& sink, u32 flags) {
    Link* link = &links_.emplace_back(Link{next_id(ObjectType::link), &source, &sink, flags});
    ++last_id_;  // the kernel's hidden back link
    source.links.push_back(link);
    sink.links.push_back(link);
    source.entity->outgoing_links_.push_back(link);
}

void Device::add_ancillary_link(const Entity& primary, const Entity& ancillary) {
    object_links_.push_back({next_id(ObjectType::link), primary.id(), ancillary.id(),
                             permanent_link | MEDIA_LNK_FL_ANCILLARY_LINK});
}

void Device::complete() {
    for (const auto& entity : entities_)
        if (entity->kind() == NodeKind::subdev) add_node(*entity);
    for (const auto& entity : entities_) entity->on_registered();
    for (const auto& entity : entities_) entity->on_graph_ready();
}

void Device::set_link_flags(Link& link, u32 flags) {
    const u32 changed = link.flags ^ flags;
    if (changed & ~u32{MEDIA_LNK_FL_ENABLED})
        refuse(EINVAL, "link {} has flags {:#x}; only ENABLED can change", to_string(link),
               link.flags);
    if (!changed) return;
    if (link.flags & MEDIA_LNK_FL_IMMUTABLE)
        refuse(EINVAL, "link {} is immutable", to_string(link));
    if (!link.enabled() && link.sink->entity->takes_one_link_per_sink() && active_input(*link.sink))
        refuse(EBUSY, "{} already has an enabled link", to_string(*link.sink));
    if (!link.enabled()) link.sink->entity->check_new_input(link);
    check_not_streaming(link);
    extension_->check_link_change(link);

    link.flags = flags;
    if (link.enabled()) link.sink->entity->on_new_input(link);
    if (link.is_streaming()) streamer_->retrace();
    extension_->on_link_changed(link);
}

u32 Device::highest_priority() const {
    u32 priority = V4L2_PRIORITY_RECORD;
    while (priority > V4L2_PRIORITY_UNSET && files_by_priority_[priority] == 0) --priority;
    return priority;
}

void Device::unplug() {
    plugged_ = false;
    extension_->on_unplugged();
    for (const auto& entity : entities_)
        if (auto* video = dynamic_cast<VideoNode*>(entity.get())) video->stop_streaming();
    for (const auto& [id, file] : open_files_) file->wake();
}

}  // namespace subdevsim
