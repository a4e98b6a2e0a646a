#include "drivers/core/v4l2/event_queue.hpp"

#include <algorithm>

#include "drivers/base/clock.hpp"
#include "drivers/base/refusal.hpp"

namespace subdevsim {
namespace {

constexpr size_t max_subscriptions = 1024;
constexpr u32 frame_sync_capacity = 32;

v4l2_event control_event(const Control& control, u32 changes) {
    const ControlSpec& spec = control.spec();
    v4l2_event event{};
    event.type = V4L2_EVENT_CTRL;
    event.id = spec.id;
    v4l2_event_ctrl& details = event.u.ctrl;
    details.changes = changes;
    details.type = spec.type;
    details.flags = control.flags();
    if (control.is_int())
        details.value = static_cast<s32>(control.value());
    else if (!control.has_payload())
        details.value64 = control.value();
    details.minimum = static_cast<s32>(spec.range.min);
    details.maximum = static_cast<s32>(spec.range.max);
    details.step = static_cast<s32>(spec.range.step);
    details.default_value = static_cast<s32>(spec.range.initial);
    return event;
}

}  // namespace

EventQueue::Entry* EventQueue::add(const v4l2_event_subscription& wanted, u32 capacity) {
    const Key key{wanted.type, wanted.id};
    if (subscriptions_.contains(key)) return nullptr;
    if (subscriptions_.size() == max_subscriptions)
        refuse(ENOMEM, "a file has at most {} subscriptions", max_subscriptions);
    return &subscriptions_.emplace(key, Entry{capacity}).first->second;
}

void EventQueue::subscribe_control(const v4l2_event_subscription& wanted, Control& control,
                                   const void* owner) {
    Entry* entry = add(wanted, 1);
    if (!entry) return;
    const bool feedback = (wanted.flags & V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK) != 0;
    entry->source =
        control.changed.connect([this, &control, owner, feedback](u32 changes, const void* origin) {
            if (origin != owner || feedback) push(control_event(control, changes));
        });
    if (wanted.flags & V4L2_EVENT_SUB_FL_SEND_INITIAL &&
        control.spec().type != V4L2_CTRL_TYPE_CTRL_CLASS) {
        const u32 value =
            control.has_flag(V4L2_CTRL_FLAG_WRITE_ONLY) ? 0 : V4L2_EVENT_CTRL_CH_VALUE;
        push(control_event(control, V4L2_EVENT_CTRL_CH_FLAGS | value));
    }
}

void EventQueue::subscribe(const v4l2_event_subscription& wanted,
                           Signal<const v4l2_event&>& source) {
    Entry* entry = add(wanted, wanted.type == V4L2_EVENT_FRAME_SYNC ? frame_sync_capacity : 1);
    if (!entry) return;
    entry->source =
        source.connect([this, key = Key{wanted.type, wanted.id}](const v4l2_event& event) {
            if (Key{event.type, event.id} == key) push(event);
        });
}

void EventQueue::unsubscribe(const v4l2_event_subscription& wanted) {
    const auto matches = [&](const Key& key) {
        return wanted.type == V4L2_EVENT_ALL || key == Key{wanted.type, wanted.id};
    };
    std::erase_if(subscriptions_, [&](const auto& entry) { return matches(entry.first); });
    queue_.remove_if([&](const v4l2_event& event) { return matches({event.type, event.id}); });
}

void EventQueue::push(v4l2_event event) {
    const auto found = subscriptions_.find({event.type, event.id});
    if (found == subscriptions_.end()) return;
    Entry& entry = found->second;
    if (entry.queued == entry.capacity) {
        const auto oldest = std::ranges::find_if(queue_, [&](const v4l2_event& other) {
            return other.type == event.type && other.id == event.id;
        });
        // The event is lost, but not the news of what it changed.
        if (event.type == V4L2_EVENT_CTRL) event.u.ctrl.changes |= oldest->u.ctrl.changes;
        queue_.erase(oldest);
    } else {
        ++entry.queued;
    }
    event.sequence = next_sequence_++;
    event.timestamp = to_timespec(monotonic_ns());
    queue_.push_back(event);
    on_queued_();
}

v4l2_event EventQueue::take() {
    v4l2_event event = queue_.front();
    queue_.pop_front();
    --subscriptions_.at({event.type, event.id}).queued;
    event.pending = static_cast<u32>(queue_.size());
    return event;
}

}  // namespace subdevsim
