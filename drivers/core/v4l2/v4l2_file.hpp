#pragma once

#include "drivers/core/call/ioctl_table.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/entity.hpp"
#include "drivers/core/v4l2/event_queue.hpp"

namespace subdevsim {

// What open sub-device and video nodes have in common: controls, events and a priority.
class V4l2File : public OpenFile {
public:
    ~V4l2File() override;

    static const IoctlTable& ioctls();

    // The entity that the file works on, which at first is that of its node.
    Entity& entity() const { return *entity_; }
    // Makes the file work on an entity of the same class, whose device it then keeps in memory.
    // A file can switch once, and must own no buffers.
    void switch_to(Entity& entity);
    virtual bool owns_buffers() const { return false; }

protected:
    explicit V4l2File(Node& node);

    void get_priority(u32& priority) const;
    void set_priority(u32 priority);
    bool has_event_pending() const { return !events_.empty(); }
    virtual void on_entity_switched() = 0;

private:
    void handle(Ioctl& ioctl) final;
    void subscribe(const v4l2_event_subscription& wanted);
    void unsubscribe(const v4l2_event_subscription& wanted);
    void dequeue_event(Ioctl& ioctl);

    std::shared_ptr<Device> other_device_;
    Entity* entity_;
    EventQueue events_;
    u32 priority_ = V4L2_PRIORITY_DEFAULT;
};

}  // namespace subdevsim
