#pragma once

#include <deque>
#include <map>

#include "drivers/core/call/host.hpp"
#include "drivers/core/video/buffer.hpp"

namespace subdevsim {

// A video node's buffers, and which of them wait for a frame or for the client.
class BufferQueue {
public:
    static constexpr u32 max_buffers = 32;

    explicit BufferQueue(u32 type) : type_(type) {}

    u32 type() const { return type_; }
    void set_type(u32 type) { type_ = type; }
    u32 memory() const { return memory_; }
    u32 count() const { return static_cast<u32>(buffers_.size()); }
    bool streaming() const { return streaming_; }
    void set_timestamp_flags(u32 flags) { timestamp_flags_ = flags; }
    // Refuses with EINVAL if there is none.
    Buffer& at(u32 index);
    // The plane that an mmap offset stands for.
    const Buffer::Plane& plane_at(u64 offset);

    // Adds up to `wanted` buffers with consecutive indices, and returns the first and their number.
    std::pair<u32, u32> allocate(u32 memory, u32 wanted, const std::vector<u32>& sizes, Host& host,
                                 pid_t client);
    void remove(u32 first, u32 count);
    void remove_all();

    void enqueue(Buffer& buffer);
    Buffer* first_done() const { return done_.empty() ? nullptr : done_.front(); }
    void dequeue_first();
    // Only one call may sleep until a buffer is done. Meanwhile, the check refuses with EBUSY.
    SleeperPlace place_for_sleeper();
    void check_no_sleeper() const;
    void start() { streaming_ = true; }
    // Gives every buffer back to the client.
    void cancel();
    // The poll() bits for the buffers.
    u32 poll(u32 events) const;

    // The hardware's side. A ticket outlives cancel(), after which it does nothing.
    struct Ticket {
        u32 index;
        u64 generation;
    };
    bool has_waiting() const { return streaming_ && !waiting_.empty(); }
    size_t waiting_count() const { return waiting_.size(); }
    // The buffer that take_waiting() would give, or null.
    const Buffer* first_waiting() const { return has_waiting() ? waiting_.front() : nullptr; }
    Ticket take_waiting();
    // Null if the queue was cancelled meanwhile.
    Buffer* finish(const Ticket& ticket);
    bool is_in_use() const { return in_use_ > 0; }

private:
    u32 type_;
    u32 memory_ = 0;
    u32 timestamp_flags_ = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
    std::map<u32, Buffer> buffers_;
    std::deque<Buffer*> waiting_;
    std::deque<Buffer*> done_;
    std::weak_ptr<const Sleeper> sleeper_;
    u32 in_use_ = 0;
    u64 generation_ = 0;
    bool streaming_ = false;
    bool ever_queued_ = false;
};

}  // namespace subdevsim
