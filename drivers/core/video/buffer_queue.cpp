#include "drivers/core/video/buffer_queue.hpp"

#include <poll.h>

namespace subdevsim {
namespace {

// As in the kernel, an mmap offset counts pages: eight for each buffer, one for each plane.
u64 mmap_offset(u32 index, size_t plane) {
    return (u64{index} * VIDEO_MAX_PLANES + plane) * static_cast<u64>(getpagesize());
}

}  // namespace

Buffer& BufferQueue::at(u32 index) {
    const auto found = buffers_.find(index);
    if (found == buffers_.end()) refuse(EINVAL, "there is no buffer {}", index);
    return found->second;
}

const Buffer::Plane& BufferQueue::plane_at(u64 offset) {
    for (const auto& [index, buffer] : buffers_)
        for (const Buffer::Plane& plane : buffer.planes)
            if (memory_ == V4L2_MEMORY_MMAP && plane.handle == offset) return plane;
    refuse(EINVAL, "no MMAP buffer has offset {:#x}", offset);
}

std::pair<u32, u32> BufferQueue::allocate(u32 memory, u32 wanted, const std::vector<u32>& sizes,
                                          Host& host, pid_t client) {
    // The first gap that is long enough, or else the longest.
    u32 first = 0;
    u32 length = 0;
    for (u32 index = 0, run = 0; index < max_buffers && length < wanted; ++index) {
        run = buffers_.contains(index) ? 0 : run + 1;
        if (run > length) first = index + 1 - (length = run);
    }

    u32 made = 0;
    try {
        for (; made < length; ++made) {
            Buffer buffer{first + made, type_, memory, {}};
            buffer.timestamp_flags = timestamp_flags_;
            for (const u32 size : sizes) {
                Buffer::Plane plane{size, size};
                if (memory == V4L2_MEMORY_MMAP)
                    plane.handle = mmap_offset(buffer.index, buffer.planes.size());
                if (memory != V4L2_MEMORY_DMABUF)
                    plane.memory = BufferMemory::allocate(
                        size, host.quotas().charge(client, Resource::buffer_bytes, size));
                buffer.planes.push_back(plane);
            }
            buffers_.emplace(buffer.index, std::move(buffer));
        }
    } catch (const std::runtime_error&) {
        if (made == 0) throw;  // otherwise the client gets fewer than it asked for
    }
    memory_ = memory;
    return {first, made};
}

void BufferQueue::remove(u32 first, u32 count) {
    if (count > this->count() || first > max_buffers - count)
        refuse(EINVAL, "the range is too large");
    for (u32 index = first; index < first + count; ++index)
        if (at(index).state > Buffer::State::prepared) refuse(EBUSY, "buffer {} is queued", index);
    buffers_.erase(buffers_.lower_bound(first), buffers_.lower_bound(first + count));
}

void BufferQueue::remove_all() {
    cancel();
    buffers_.clear();
    memory_ = 0;
}

void BufferQueue::enqueue(Buffer& buffer) {
    buffer.state = Buffer::State::queued;
    waiting_.push_back(&buffer);
    ever_queued_ = true;
}

SleeperPlace BufferQueue::place_for_sleeper() {
    SleeperPlace place = std::make_shared<Sleeper>();
    sleeper_ = place;
    return place;
}

void BufferQueue::check_no_sleeper() const {
    if (!sleeper_.expired()) refuse(EBUSY, "another call already waits for a buffer");
}

void BufferQueue::dequeue_first() {
    done_.front()->state = Buffer::State::dequeued;
    done_.front()->flags &= ~u32{V4L2_BUF_FLAG_ERROR};
    done_.pop_front();
}

void BufferQueue::cancel() {
    for (auto& [index, buffer] : buffers_) {
        buffer.state = Buffer::State::dequeued;
        buffer.flags &= ~u32{V4L2_BUF_FLAG_ERROR};
    }
    waiting_.clear();
    done_.clear();
    in_use_ = 0;
    ++generation_;
    streaming_ = ever_queued_ = false;
}

u32 BufferQueue::poll(u32 events) const {
    const bool output = V4L2_TYPE_IS_OUTPUT(type_);
    const u32 ready = output ? POLLOUT | POLLWRNORM : POLLIN | POLLRDNORM;
    if (!(events & ready)) return 0;
    if (!streaming_ || (!output && !ever_queued_)) return POLLERR;
    return done_.empty() ? 0 : ready;
}

BufferQueue::Ticket BufferQueue::take_waiting() {
    const u32 index = waiting_.front()->index;
    waiting_.pop_front();
    ++in_use_;
    return {index, generation_};
}

Buffer* BufferQueue::finish(const Ticket& ticket) {
    if (ticket.generation != generation_) return nullptr;
    Buffer& buffer = at(ticket.index);
    --in_use_;
    buffer.state = Buffer::State::done;
    done_.push_back(&buffer);
    return &buffer;
}

}  // namespace subdevsim
