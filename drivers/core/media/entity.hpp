// The objects of a media graph.
#pragma once

#include <cerrno>
#include <optional>
#include <string>
#include <vector>

#include "drivers/core/controls/control_set.hpp"
#include "drivers/core/media/node.hpp"
#include "drivers/core/subdev/state.hpp"

namespace subdevsim {

class FrameOrigin;
class IoctlTable;
class Picture;
struct Link;

using PictureRef = std::shared_ptr<const Picture>;

inline constexpr u32 required_sink = MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_MUST_CONNECT;

struct Pad {
    Entity* entity;
    u32 index;
    u32 flags;
    u32 id = 0;
    std::vector<Link*> links{};
    int pipelines = 0;  // running ones that it is part of

    bool is_sink() const { return (flags & MEDIA_PAD_FL_SINK) != 0; }
    // A sink that takes no link: its data comes from inside the entity.
    bool is_internal() const { return (flags & MEDIA_PAD_FL_INTERNAL) != 0; }
};

struct Link {
    u32 id;
    Pad* source;
    Pad* sink;
    u32 flags;

    bool enabled() const { return (flags & MEDIA_LNK_FL_ENABLED) != 0; }
    bool is_streaming() const { return source->pipelines > 0 || sink->pipelines > 0; }
};

// Refuses with EBUSY if a running pipeline keeps the link from changing.
void check_not_streaming(const Link& link);

// "Scaler":0, as media-ctl writes it.
std::string to_string(const Pad& pad);
std::string to_string(const Link& link);

// What a board says about any entity, whatever its driver.
struct Identity {
    std::string name;
    std::optional<u32> id{};
    u32 flags = 0;
    bool has_node = true;
    // Entities that name the same node share it, and the first of them answers.
    std::optional<std::pair<NodeKind, u32>> node{};
    // A chip on an I2C bus is a device of its own in sysfs.
    struct I2cClient {
        u32 bus;
        u32 address;
        std::string firmware_node;  // its path in the device tree, or in ACPI
    };
    std::optional<I2cClient> i2c{};
};

class Entity {
public:
    Entity(const Entity&) = delete;
    Entity& operator=(const Entity&) = delete;
    virtual ~Entity() = default;

    const std::string& name() const { return identity_.name; }
    u32 flags() const { return identity_.flags; }
    const std::optional<Identity::I2cClient>& i2c() const { return identity_.i2c; }
    u32 id() const { return id_; }
    u32 function() const { return function_; }
    void set_function(u32 function) { function_ = function; }
    Device& device() const { return *device_; }
    Node* node() const { return node_; }

    std::vector<Pad>& pads() { return pads_; }
    const std::vector<Pad>& pads() const { return pads_; }
    bool is_sink(u32 pad) const { return pads_.at(pad).is_sink(); }
    // In the order of their creation.
    const std::vector<Link*>& outgoing_links() const { return outgoing_links_; }

    ControlSet& controls() { return controls_; }
    const ControlSet& controls() const { return controls_; }
    bool has_events() const { return event_types_ != 0 || !controls_.empty(); }
    bool sends_event(u32 type) const { return type < 32 && (event_types_ >> type & 1) != 0; }
    // One bit for each V4L2_EVENT_* type, control events aside.
    void set_event_types(u32 types) { event_types_ = types; }
    Signal<const v4l2_event&> events;

    // Whether LOG_STATUS is offered. Unless the driver says, it is where there are events.
    bool logs_status() const { return logs_status_.value_or(has_events()); }
    void set_logs_status(bool logs) { logs_status_ = logs; }
    // A driver's own ioctls, which come before the core's. The table must outlive the entity.
    void add_ioctls(const IoctlTable& table) { ioctl_tables_.push_back(&table); }
    const std::vector<const IoctlTable*>& ioctl_tables() const { return ioctl_tables_; }

    virtual NodeKind kind() const = 0;
    virtual std::shared_ptr<OpenFile> open(Node& node) = 0;

    virtual bool takes_one_link_per_sink() const { return false; }
    // The link of one of its sinks is about to be enabled, which it may refuse, or has been.
    virtual void check_new_input(const Link& /*link*/) const {}
    virtual void on_new_input(const Link& /*link*/) {}
    // The driver stands in for one that is unknown, so the real one may take less, or more.
    virtual bool is_guessed() const { return false; }
    // What STREAMON gives if a stream would come through a sink that has no enabled link.
    int unlinked_error() const { return unlinked_error_; }

    // The streams on its own sink pads that a source stream is made from.
    virtual std::vector<Stream> inputs(Stream /*source*/) const { return {}; }
    // Not null if frames begin here.
    virtual FrameOrigin* origin() { return nullptr; }
    // Gives the picture that arrives on a sink stream, or null.
    using Inputs = std::function<PictureRef(Stream sink)>;
    // The present frame's picture on a source stream.
    virtual PictureRef render(Stream source, const Inputs& inputs) const = 0;

protected:
    explicit Entity(u32 function) : function_(function) {}
    void add_pads(u32 count, u32 flags);
    // Called once the whole graph stands.
    virtual void on_registered() {}
    // Called after that, once all entities have their state.
    virtual void on_graph_ready() {}
    void set_unlinked_error(int error) { unlinked_error_ = error; }

private:
    friend class Device;

    Identity identity_;
    u32 id_ = 0;
    u32 function_;
    Device* device_ = nullptr;
    Node* node_ = nullptr;
    std::vector<Pad> pads_;
    std::vector<Link*> outgoing_links_;
    ControlSet controls_;
    u32 event_types_ = 0;
    int unlinked_error_ = EPIPE;
    std::optional<bool> logs_status_;
    std::vector<const IoctlTable*> ioctl_tables_;
};

}  // namespace subdevsim
