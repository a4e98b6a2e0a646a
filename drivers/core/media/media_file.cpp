#include "drivers/core/media/media_file.hpp"

#include <poll.h>

#include "drivers/base/text.hpp"
#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/media/media_printers.hpp"

namespace subdevsim {
namespace {

media_pad_desc describe_pad(const Pad& pad) {
    return {pad.entity->id(), static_cast<u16>(pad.index), pad.flags, {}};
}

// ENUM_ENTITIES predates most functions, and reports them as unknown.
u32 legacy_type(const Entity& entity) {
    const u32 function = entity.function();
    if (function == MEDIA_ENT_F_UNKNOWN) return function;  // as older kernels did
    if (function >= MEDIA_ENT_F_OLD_BASE && function <= MEDIA_ENT_F_TUNER) return function;
    return entity.kind() == NodeKind::subdev ? MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN
                                             : MEDIA_ENT_T_DEVNODE_UNKNOWN;
}

std::vector<media_v2_entity> topology_entities(const Device& device) {
    std::vector<media_v2_entity> entities;
    for (const auto& entity : device.entities()) {
        auto& entry = entities.emplace_back();
        entry.id = entity->id();
        entry.function = entity->function();
        entry.flags = entity->flags();
        copy_text(entry.name, entity->name());
    }
    return entities;
}

std::vector<media_v2_interface> topology_interfaces(Device& device) {
    std::vector<media_v2_interface> interfaces;
    for (const Node& node : device.nodes()) {
        if (node.kind == NodeKind::media) continue;
        auto& entry = interfaces.emplace_back();
        clear(entry);
        entry.id = node.interface_id;
        entry.intf_type =
            node.kind == NodeKind::video ? MEDIA_INTF_T_V4L_VIDEO : MEDIA_INTF_T_V4L_SUBDEV;
        entry.devnode = {node_major(node.kind), node.minor};
    }
    return interfaces;
}

std::vector<media_v2_pad> topology_pads(const Device& device) {
    std::vector<media_v2_pad> pads;
    for (const auto& entity : device.entities())
        for (const Pad& pad : entity->pads())
            pads.push_back({pad.id, entity->id(), pad.flags, pad.index, {}});
    return pads;
}

std::vector<media_v2_link> topology_links(const Device& device) {
    std::vector<media_v2_link> links;
    for (const Link& link : device.links())
        links.push_back({link.id, link.source->id, link.sink->id, link.flags, {}});
    for (const ObjectLink& link : device.object_links())
        links.push_back({link.id, link.source_id, link.sink_id, link.flags, {}});
    std::ranges::sort(links, {}, [](const media_v2_link& link) { return link.id; });
    return links;
}

// Returns the count, and writes the items if the client gave an array.
template <class T>
u32 report(Ioctl& ioctl, u64 address, u32 capacity, const std::vector<T>& items) {
    if (address) {
        if (items.size() > capacity)
            refuse(ENOSPC, "an array has room for {} of {} entries", capacity, items.size());
        ioctl.write_array(address, items);
    }
    return static_cast<u32>(items.size());
}

}  // namespace

const IoctlTable& MediaFile::ioctls() {
    // clang-format off
    static const IoctlTable table(IoctlNodes::media, {
        {NAMED_IOCTL(MEDIA_IOC_DEVICE_INFO), handler<&MediaFile::device_info>, print_device_info},
        {NAMED_IOCTL(MEDIA_IOC_ENUM_ENTITIES), handler<&MediaFile::enum_entities>, print_entity},
        {NAMED_IOCTL(MEDIA_IOC_ENUM_LINKS), handler<&MediaFile::enum_links>, print_links_enum},
        {NAMED_IOCTL(MEDIA_IOC_SETUP_LINK), handler<&MediaFile::setup_link>, print_link},
        {NAMED_IOCTL(MEDIA_IOC_G_TOPOLOGY), handler<&MediaFile::topology>, print_topology},
        {NAMED_IOCTL(MEDIA_IOC_REQUEST_ALLOC)},
        {NAMED_IOCTL(MEDIA_REQUEST_IOC_QUEUE)},
        {NAMED_IOCTL(MEDIA_REQUEST_IOC_REINIT)},
    });
    // clang-format on
    return table;
}

bool MediaFile::decodes(u32 request) const {
    return ioctls().find(request) != nullptr;
}

void MediaFile::handle(Ioctl& ioctl) {
    ioctl.offered_row(nullptr).handle(*this, ioctl);
}

u32 MediaFile::poll_mask(u32 /*events*/) const {
    return POLLIN | POLLOUT | POLLRDNORM | POLLWRNORM;
}

void MediaFile::device_info(media_device_info& info) const {
    const DeviceInfo& ours = device().info();
    clear(info);
    copy_text(info.driver, ours.driver);
    copy_text(info.model, ours.model);
    copy_text(info.serial, ours.serial);
    copy_text(info.bus_info, ours.bus_info);
    info.hw_revision = ours.hw_revision;
    info.media_version = info.driver_version = uapi::kernel_version;
}

Entity& MediaFile::find_entity(u32 id) const {
    const bool next = (id & MEDIA_ENT_ID_FLAG_NEXT) != 0;
    id &= ~MEDIA_ENT_ID_FLAG_NEXT;
    const auto& entities = device().entities();
    const auto found = std::ranges::lower_bound(entities, next ? id + 1 : id, {}, &Entity::id);
    if (found == entities.end() || (!next && (*found)->id() != id))
        refuse(EINVAL, "there is no entity {} id {}", next ? "after" : "with", id);
    return **found;
}

void MediaFile::enum_entities(media_entity_desc& desc) const {
    const Entity& entity = find_entity(desc.id);
    clear(desc);
    desc.id = entity.id();
    copy_text(desc.name, entity.name());
    desc.type = legacy_type(entity);
    desc.flags = entity.flags();
    desc.pads = static_cast<u16>(entity.pads().size());
    desc.links = static_cast<u16>(entity.outgoing_links().size());
    if (const Node* node = entity.node()) desc.dev = {node_major(node->kind), node->minor};
}

void MediaFile::enum_links(Ioctl& ioctl) const {
    auto& request = ioctl.argument<media_links_enum>();
    const Entity& entity = find_entity(request.entity);
    clear(request.reserved);

    std::vector<media_pad_desc> pads;
    for (const Pad& pad : entity.pads()) pads.push_back(describe_pad(pad));
    if (request.pads) ioctl.write_array(reinterpret_cast<u64>(request.pads), pads);

    std::vector<media_link_desc> links;
    for (const Link* link : entity.outgoing_links())
        links.push_back({describe_pad(*link->source), describe_pad(*link->sink), link->flags, {}});
    if (request.links) ioctl.write_array(reinterpret_cast<u64>(request.links), links);
}

void MediaFile::setup_link(media_link_desc& desc) {
    const auto find_pad = [&](const media_pad_desc& end) -> const Pad& {
        const Entity& entity = find_entity(end.entity);
        if (end.index >= entity.pads().size())
            refuse(EINVAL, "{} has no pad {}", quote(entity.name()), end.index);
        return entity.pads()[end.index];
    };
    const Pad& source = find_pad(desc.source);
    const Pad& sink = find_pad(desc.sink);
    const auto link = std::ranges::find_if(source.links, [&](const Link* candidate) {
        return candidate->source == &source && candidate->sink == &sink;
    });
    if (link == source.links.end())
        refuse(EINVAL, "there is no link {} -> {}", to_string(source), to_string(sink));
    clear(desc.reserved);
    device().set_link_flags(**link, desc.flags);
}

void MediaFile::topology(Ioctl& ioctl) const {
    auto& out = ioctl.argument<media_v2_topology>();
    out.topology_version = device().topology_version();
    out.num_entities =
        report(ioctl, out.ptr_entities, out.num_entities, topology_entities(device()));
    out.num_interfaces =
        report(ioctl, out.ptr_interfaces, out.num_interfaces, topology_interfaces(device()));
    out.num_pads = report(ioctl, out.ptr_pads, out.num_pads, topology_pads(device()));
    out.num_links = report(ioctl, out.ptr_links, out.num_links, topology_links(device()));
    out.reserved1 = out.reserved2 = out.reserved3 = out.reserved4 = 0;
}

}  // namespace subdevsim
