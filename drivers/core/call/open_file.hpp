#pragma once

#include <memory>

#include "drivers/base/signal.hpp"
#include "drivers/core/call/call.hpp"
#include "uapi/types.hpp"

namespace subdevsim {

class Device;
class Ioctl;
struct Node;

struct MapRequest {
    u64 offset;
    u64 length;
    int protection;
    bool shared;
};

// What one open() of a node makes, shared by every descriptor that is duplicated from it.
class OpenFile : public Mappable, public std::enable_shared_from_this<OpenFile> {
public:
    explicit OpenFile(Node& node);
    OpenFile(const OpenFile&) = delete;
    OpenFile& operator=(const OpenFile&) = delete;
    ~OpenFile() override;

    u64 id() const { return id_; }
    pid_t opener() const { return opener_; }
    Node& node() const { return node_; }
    Device& device() const { return *device_; }

    // False if the request is refused before its argument is looked at.
    virtual bool decodes(u32 /*request*/) const { return true; }
    // Refuses once the device is unplugged.
    void check_plugged() const;
    // Takes a decoded call.
    void ioctl(Ioctl& ioctl) { handle(ioctl); }
    // A read takes two steps, so that one whose data cannot be stored consumes nothing.
    Bytes peek(const Call& call) { return read_data(call); }
    void finish_read(size_t size);
    u64 finished_reads() const { return finished_reads_; }
    // Returns the memory for the client to map from its start.
    UniqueFd map(const MapRequest& request);
    bool is_mapped() const override { return false; }
    // A client's poll(), which may start a read.
    u32 poll(u32 events, pid_t client);
    // The poll() bits that hold now, for someone who asks for `events`.
    u32 readiness(u32 events) const;

    // Has `changed` emitted, once the current change is complete.
    void wake();
    // A waiting call or poll may now have another result.
    Signal<> changed;

protected:
    virtual void handle(Ioctl& ioctl) = 0;
    virtual u32 poll_mask(u32 events) const = 0;
    virtual void begin_poll(u32 /*events*/, pid_t /*client*/) {}
    virtual Bytes read_data(const Call& call);
    virtual void consume_data(size_t /*size*/) {}
    virtual UniqueFd memory_to_map(const MapRequest& request);

private:
    friend struct Node;

    Node& node_;
    std::shared_ptr<Device> device_;
    Charge charge_;
    u64 id_;
    u64 finished_reads_ = 0;
    pid_t opener_ = 0;
};

}  // namespace subdevsim
