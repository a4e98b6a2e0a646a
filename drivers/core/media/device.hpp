#pragma once

#include <fmt/core.h>

#include <array>
#include <deque>
#include <memory>

#include "drivers/core/call/host.hpp"
#include "drivers/core/media/device_extension.hpp"
#include "drivers/core/media/entity.hpp"

namespace subdevsim {

class Streamer;

struct DeviceInfo {
    std::string board;
    std::string driver;
    std::string model;
    std::string card;
    std::string serial;
    std::string bus_info;
    std::string usb_id;         // "vendor:product", if sysfs is to show a USB device
    std::string firmware_node;  // its ACPI path
    std::string manufacturer;   // of a USB device
    std::vector<std::string> dma_heaps;
    u32 usb_bus = 1;
    u32 usb_port = 1;
    u32 hw_revision = 0;
    bool read_only = false;
    bool streams_api = true;

    bool is_usb() const { return !usb_id.empty(); }
    // Each is four hex digits.
    std::string usb_vendor() const { return usb_id.substr(0, 4); }
    std::string usb_product() const { return usb_id.substr(5); }
    std::string usb_revision() const { return fmt::format("{:04x}", hw_revision & 0xffff); }
};

// A link between whole objects: from an interface to an entity, or from an entity to its helper.
struct ObjectLink {
    u32 id;
    u32 source_id;
    u32 sink_id;
    u32 flags;
};

// One board, alive: a media graph and its nodes. Open files keep it in memory.
// Objects take their ids from one counter, in the order in which a kernel driver registers them.
class Device : public std::enable_shared_from_this<Device> {
public:
    Device(Host& host, DeviceInfo info);
    ~Device();

    Entity& add_entity(Identity identity, std::unique_ptr<Entity> entity);
    void add_link(Pad& source, Pad& sink, u32 flags);
    void add_ancillary_link(const Entity& primary, const Entity& ancillary);
    // Ends construction, and gives the sub-devices their nodes.
    void complete();

    Host& host() const { return host_; }
    const DeviceInfo& info() const { return info_; }
    // Only before the device has been opened.
    void set_info(DeviceInfo info) { info_ = std::move(info); }
    // Sorted by id.
    const std::vector<std::unique_ptr<Entity>>& entities() const { return entities_; }
    std::deque<Link>& links() { return links_; }
    const std::deque<Link>& links() const { return links_; }
    const std::vector<ObjectLink>& object_links() const { return object_links_; }
    // The media node comes first.
    std::deque<Node>& nodes() { return nodes_; }
    u32 topology_version() const { return last_id_; }

    void set_link_flags(Link& link, u32 flags);
    Streamer& streamer() { return *streamer_; }

    DeviceExtension& extension() const { return *extension_; }
    void set_extension(std::unique_ptr<DeviceExtension> extension) {
        extension_ = std::move(extension);
    }

    bool is_plugged() const { return plugged_; }
    // As a driver's unbinding: streams end, and all that open files try from now on fails.
    void unplug();
    // By id. Each file enters and removes itself.
    std::map<u64, OpenFile*>& open_files() { return open_files_; }

    // Priority is shared by all nodes of a device.
    void count_priority(u32 priority, int change) { files_by_priority_.at(priority) += change; }
    u32 highest_priority() const;

private:
    enum class ObjectType : u32 { entity, pad, link, interface };
    u32 next_id(ObjectType type) { return static_cast<u32>(type) << 24 | ++last_id_; }
    void add_node(Entity& entity);

    Host& host_;
    DeviceInfo info_;
    u32 last_id_ = 0;
    bool plugged_ = true;
    std::map<u64, OpenFile*> open_files_;
    std::deque<Link> links_;
    std::vector<ObjectLink> object_links_;
    std::deque<Node> nodes_;
    std::map<std::pair<NodeKind, u32>, Node*> named_nodes_;
    std::vector<std::unique_ptr<Entity>> entities_;
    std::array<int, V4L2_PRIORITY_RECORD + 1> files_by_priority_{};
    std::unique_ptr<Streamer> streamer_;
    std::unique_ptr<DeviceExtension> extension_ = std::make_unique<DeviceExtension>();
};

}  // namespace subdevsim
