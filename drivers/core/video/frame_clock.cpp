#include "drivers/core/video/frame_clock.hpp"

#include <algorithm>
#include <set>
#include <thread>

#include "drivers/base/clock.hpp"
#include "drivers/base/text.hpp"
#include "drivers/core/call/test_rig.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/v4l2/signal_receiver.hpp"

namespace subdevsim {

FrameClock::FrameClock(Host& host, FrameOrigin& pacer)
    : host_(host), pacer_(pacer), timestamp_ns_(monotonic_ns()), last_frame_at_ns_(timestamp_ns_) {}

void FrameClock::set_captures(std::vector<RunningCapture*> captures,
                              std::vector<FrameOrigin*> followers) {
    captures_ = std::move(captures);
    followers_ = std::move(followers);
}

// A node that has a frame interval of its own programs the sensor with it.
u64 FrameClock::period_ns() const {
    const u64 own = pacer_.frame_period_ns();
    for (const RunningCapture* capture : captures_)
        if (const Fraction asked = capture->node->state().interval; own != 0 && asked.valid())
            return subdevsim::period_ns(asked);
    return own;
}

// Every node that streams with this clock, capture or output, has a buffer.
bool FrameClock::has_all_buffers() const {
    for (const RunningCapture* capture : captures_) {
        if (!capture->node->queue().has_waiting()) return false;
        for (const Entity* origin : capture->pipeline.origins) {
            const auto* output = dynamic_cast<const VideoNode*>(origin);
            if (output && output->queue().streaming() && !output->queue().has_waiting())
                return false;
        }
    }
    return true;
}

// From memory to memory nothing may be lost, so each linked node has a say.
bool FrameClock::is_job_ready() const {
    for (const RunningCapture* capture : captures_)
        for (const VideoNode* node : capture->pipeline.nodes)
            if (!node->allows_job()) return false;
    return true;
}

bool FrameClock::is_held() const {
    bool is_wanted = false;
    for (const RunningCapture* capture : captures_) {
        if (!why_no_frames(capture->pipeline).empty()) return true;
        is_wanted |= capture->node->features().starts_pipeline;
        for (const VideoNode* node : capture->pipeline.nodes)
            if (node->holds_origin()) return true;
    }
    return !is_wanted;
}

void FrameClock::start_afresh() {
    pacer_.restart();
    for (FrameOrigin* origin : followers_) origin->restart();
    last_frame_at_ns_ = monotonic_ns();
    timestamp_ns_ = std::max(timestamp_ns_, last_frame_at_ns_);  // a free clock runs ahead
}

void FrameClock::poke() {
    if (is_held()) {
        was_held_ = true;
        timer_.reset();
        return;
    }
    if (renders_pending_ > 0) return;  // slow rendering makes a frame late; it never drops one
    if (std::exchange(was_held_, false)) start_afresh();
    const u64 period = period_ns();
    const auto has_buffer = [](const RunningCapture* capture) {
        return capture->node->queue().has_waiting();
    };
    if (period != 0 && !host_.runs_free())
        wake_at(timestamp_ns_ + period);
    else if (period == 0 ? is_job_ready() : has_all_buffers())
        wake_at(delivered_nothing_ ? last_frame_at_ns_ + (period ? period : ns_per_second / 30)
                                   : 0);
    else if (period != 0 && std::ranges::any_of(captures_, has_buffer))
        wake_at(last_frame_at_ns_ +
                period);  // an idle node slows the others, but only to real time
    else
        timer_.reset();
}

void FrameClock::wake_at(u64 time_ns) {
    timer_ = host_.call_at(time_ns, [this] { make_frame(); });
}

void FrameClock::make_frame() {
    const u64 now = last_frame_at_ns_ = monotonic_ns();
    const u64 period = period_ns();
    timestamp_ns_ += period;
    const bool fell_behind = !host_.runs_free() && now > timestamp_ns_ + period;
    if (period == 0 || fell_behind) timestamp_ns_ = now;

    // A fault that withholds frames would have a free clock spin, so that waits in real time.
    std::vector<FrameFault> faults;
    faults.reserve(captures_.size());
    for (const RunningCapture* capture : captures_)
        faults.push_back(host_.test_rig()->fault_for(*capture->node, capture->pipeline));
    delivered_nothing_ = std::ranges::all_of(faults, [](FrameFault fault) {
        return fault == FrameFault::stall || fault == FrameFault::drop;
    });
    if (std::ranges::count(faults, FrameFault::stall) == std::ssize(faults)) return poke();

    std::vector<bool> takes_frame;
    takes_frame.reserve(captures_.size());
    for (const RunningCapture* capture : captures_)
        takes_frame.push_back(capture->node->queue().has_waiting() && capture->node->takes_frame());
    const bool is_whole = begin_origins(period);
    timestamp_ns_ = pacer_.given_timestamp_ns().value_or(timestamp_ns_);
    announce_frame();
    // All recipes are made before any is carried out, so that it is known which steps they share.
    std::vector<std::function<void()>> renders;
    for (size_t i = 0; i < captures_.size(); ++i) {
        RunningCapture* capture = captures_[i];
        if (faults[i] == FrameFault::stall) continue;
        if (capture->node->features().sequence_from_origin) capture->next_sequence = pacer_.frame();
        if (faults[i] != FrameFault::drop && takes_frame[i])
            renders.push_back(
                prepare_render(*capture, !is_whole || faults[i] == FrameFault::error));
        else if (faults[i] == FrameFault::drop || capture->node->features().counts_lost_frames)
            ++capture->next_sequence;  // the gap shows the lost frame
    }
    for (const auto& start : renders) start();
    if (renders_pending_ == 0) finish_frame();
}

// A driver that throws spoils one frame, and no more.
bool FrameClock::begin_origins(u64 period_ns) {
    sending_ = followers_;
    sending_.push_back(&pacer_);
    for (FrameOrigin* origin : sending_) origin->prepare_frame();
    bool succeeded = true;
    for (FrameOrigin* origin : sending_) {
        try {
            origin->begin_frame(period_ns);
        } catch (const std::exception& error) {
            host_.log(fmt::format("a frame could not begin: {}", error.what()));
            succeeded = false;
        }
    }
    return succeeded;
}

VideoNode::Fill FrameClock::fill_of(VideoNode& node) const {
    try {
        return node.fill(picture_at(node));
    } catch (const std::exception& error) {
        host_.log(fmt::format("a frame of {} failed: {}", quote(node.name()), error.what()));
        return nullptr;
    }
}

void FrameClock::announce_frame() const {
    std::set<Entity*> entities;
    for (const RunningCapture* capture : captures_)
        for (const Pipeline::End& end : capture->pipeline.streams) entities.insert(end.entity);
    v4l2_event event{};
    event.type = V4L2_EVENT_FRAME_SYNC;
    event.u.frame_sync.frame_sequence = pacer_.frame();
    for (Entity* entity : entities) entity->events.emit(event);
}

// Hardware never ends two frames at once, and libcamera mixes up their buffers if a frame comes
// right after a late one. The pause holds up the render thread, so it is short.
u64 FrameClock::earliest_delivery_ns() const {
    constexpr u64 longest_pause_ns = 20'000'000;
    return host_.runs_free() ? 0 : last_delivery_ns_ + std::min(period_ns() / 2, longest_pause_ns);
}

std::function<void()> FrameClock::prepare_render(RunningCapture& capture, bool damaged) {
    VideoNode& node = *capture.node;
    const VideoNode::Fill fill = fill_of(node);
    const BufferQueue::Ticket ticket = node.queue().take_waiting();
    const auto result = std::make_shared<FrameResult>(FrameResult{
        capture.next_sequence++, timestamp_ns_, damaged || !fill, node.format().buffer_sizes()});
    const auto render = [fill, result, earliest = earliest_delivery_ns(),
                         planes = node.queue().at(ticket.index).planes] {
        std::vector<u8*> memory;
        memory.reserve(planes.size());
        for (const Buffer::Plane& plane : planes) memory.push_back(plane.memory->data());
        if (fill) result->bytes_used = fill(memory);
        if (const u64 now = monotonic_ns(); now < earliest)
            std::this_thread::sleep_for(std::chrono::nanoseconds(earliest - now));
    };
    // Holding the device and the clock lets the frame end properly even if streaming has stopped.
    const auto done = [self = shared_from_this(), device = node.device().shared_from_this(), &node,
                       ticket, result](bool succeeded) {
        result->failed |= !succeeded;
        node.complete(ticket, *result);
        if (--self->renders_pending_ == 0) self->finish_frame();
    };
    return [this, render, done] {
        ++renders_pending_;
        host_.in_background(render, done);
    };
}

void FrameClock::finish_frame() {
    last_delivery_ns_ = monotonic_ns();
    for (FrameOrigin* origin : std::exchange(sending_, {})) origin->end_frame();
    if (!captures_.empty()) poke();
}

}  // namespace subdevsim
