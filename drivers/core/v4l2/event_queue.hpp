#pragma once

#include <linux/videodev2.h>

#include <list>
#include <map>

#include "drivers/core/controls/control.hpp"

namespace subdevsim {

// The events of one open file. Each subscription has its own share of the queue, so a flood of
// one kind never pushes out another.
class EventQueue {
public:
    explicit EventQueue(std::function<void()> on_queued) : on_queued_(std::move(on_queued)) {}

    // `owner` is the file, whose own changes come back only if it asks for feedback.
    void subscribe_control(const v4l2_event_subscription& wanted, Control& control,
                           const void* owner);
    void subscribe(const v4l2_event_subscription& wanted, Signal<const v4l2_event&>& source);
    void unsubscribe(const v4l2_event_subscription& wanted);

    bool empty() const { return queue_.empty(); }
    v4l2_event take();

private:
    using Key = std::pair<u32, u32>;  // type and id
    struct Entry {
        u32 capacity;
        u32 queued = 0;
        Subscription source{};
    };

    // Null if the file is subscribed already.
    Entry* add(const v4l2_event_subscription& wanted, u32 capacity);
    void push(v4l2_event event);

    std::function<void()> on_queued_;
    std::map<Key, Entry> subscriptions_;
    std::list<v4l2_event> queue_;
    u32 next_sequence_ = 0;
};

}  // namespace subdevsim
