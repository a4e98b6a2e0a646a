#include "daemon/explain/device_copy.hpp"

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {
namespace {

void copy_controls(const Entity& from, Entity& to) {
    for (const auto& [id, control] : from.controls().all()) {
        Control& twin = *to.controls().find(id);
        twin.set_range(control->spec().range);
        if (twin.bytes() != control->bytes()) twin.store(control->bytes(), nullptr);
    }
}

}  // namespace

std::shared_ptr<Device> copy_device(const Board& board, Device& original) {
    std::shared_ptr<Device> copy = board.instantiate(original.host());
    for (size_t i = 0; i < original.nodes().size(); ++i)
        copy->nodes()[i].number = original.nodes()[i].number;

    const auto& entities = original.entities();
    for (size_t i = 0; i < entities.size(); ++i) {
        Entity& twin = *copy->entities()[i];
        const auto& links = entities[i]->outgoing_links();
        for (size_t link = 0; link < links.size(); ++link)
            twin.outgoing_links()[link]->flags = links[link]->flags;
    }
    // A video node may configure sub-devices, so those come after it and have the last word.
    for (size_t i = 0; i < entities.size(); ++i)
        if (const auto* video = dynamic_cast<const VideoNode*>(entities[i].get())) {
            auto& twin = dynamic_cast<VideoNode&>(*copy->entities()[i]);
            if (twin.queue().type() != video->queue().type()) twin.swap_types();
            twin.set_state(video->state());
        }
    for (size_t i = 0; i < entities.size(); ++i) {
        Entity& twin = *copy->entities()[i];
        if (const auto* subdev = dynamic_cast<const Subdev*>(entities[i].get()))
            dynamic_cast<Subdev&>(twin).set_active(subdev->active());
        copy_controls(*entities[i], twin);
    }
    return copy;
}

}  // namespace subdevsim
