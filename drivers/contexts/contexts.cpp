#include "drivers/contexts/contexts.hpp"

#include <algorithm>

#include "drivers/base/refusal.hpp"
#include "drivers/base/text.hpp"
#include "drivers/contexts/context_ioctls.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/video/pipeline.hpp"

namespace subdevsim {
namespace {

Link& twin_of(const Link& link, Device& context) {
    return *std::ranges::find(context.links(), link.id, &Link::id);
}

}  // namespace

Contexts::~Contexts() {
    if (parent_) std::erase(of(*parent_).contexts_, &device_);
}

Contexts& Contexts::of(const Device& device) {
    return static_cast<Contexts&>(device.extension());
}

void Contexts::add_entity(Entity& entity, bool has_contexts) {
    entity.add_ioctls(entity.kind() == NodeKind::video ? video_context_ioctls()
                                                       : subdev_context_ioctls());
    if (has_contexts) entity_ids_.insert(entity.id());
}

Entity& Contexts::twin_for(const OpenFile& media, const Entity& entity, pid_t client) {
    if (!by_media_file_.contains(media.id()))
        by_media_file_.emplace(media.id(), make_context(client));
    const auto& entities = by_media_file_.at(media.id())->entities();
    return **std::ranges::lower_bound(entities, entity.id(), {}, &Entity::id);
}

std::shared_ptr<Device> Contexts::make_context(pid_t client) {
    Charge charge = device_.host().quotas().charge(client, Resource::contexts);
    std::shared_ptr<Device> context = factory_();
    for (size_t i = 0; i < device_.links().size(); ++i)
        context->links()[i].flags = device_.links()[i].flags;
    for (size_t i = 0; i < device_.nodes().size(); ++i)
        context->nodes()[i].number = device_.nodes()[i].number;
    of(*context).charge_ = std::move(charge);
    of(*context).parent_ = device_.shared_from_this();
    contexts_.push_back(context.get());
    return context;
}

void Contexts::check_link_change(const Link& link) const {
    for (Device* context : contexts_) check_not_streaming(twin_of(link, *context));
}

void Contexts::on_link_changed(const Link& link) {
    for (Device* context : contexts_) context->set_link_flags(twin_of(link, *context), link.flags);
}

void Contexts::check_pipeline(const Pipeline& pipeline) const {
    if (!is_context()) return;
    for (const Pad* pad : pipeline.pads)
        if (!has_contexts(*pad->entity))
            refuse(EPIPE, "{} is linked in, and has no contexts", quote(pad->entity->name()));
}

void Contexts::on_unplugged() {
    for (Device* context : contexts_) context->unplug();
}

}  // namespace subdevsim
