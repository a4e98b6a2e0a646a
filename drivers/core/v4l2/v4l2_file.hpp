#pragma once

#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/entity.hpp"
#include "drivers/core/v4l2/event_queue.hpp"

namespace subdevsim {

// What open sub-device and video nodes have in common: controls, events and a priority.
class V4l2File : public OpenFile {
public:
    ~V4l2File() override;

protected:
    explicit V4l2File(Node& node);

    u32 priority() const { return priority_; }
    void set_priority(u32 priority);

    // Answers the control and event ioctls, and refuses all others.
    void handle(Ioctl& ioctl) override;
    bool has_event_pending() const { return !events_.empty(); }

    // Answers a BIND_CONTEXT. Returns the context's entity, which the file works on from now on.
    Entity& bind_context(const Ioctl& ioctl, u32 media_descriptor, bool busy);

private:
    void subscribe(const v4l2_event_subscription& wanted);

    std::shared_ptr<Device> context_;
    Entity* entity_;
    EventQueue events_;
    u32 priority_ = V4L2_PRIORITY_DEFAULT;
};

}  // namespace subdevsim
