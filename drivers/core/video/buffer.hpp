#pragma once

#include <linux/videodev2.h>

#include <vector>

#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/video/buffer_memory.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

// One buffer of a queue, and its translation from and to struct v4l2_buffer.
class Buffer {
public:
    enum class State { dequeued, prepared, queued, done };

    struct Plane {
        u32 min_length;
        u32 length;
        u32 bytes_used = 0;
        u32 data_offset = 0;
        u64 handle = 0;  // the mmap offset, the user pointer or the client's descriptor
        std::shared_ptr<BufferMemory> memory{};  // for USERPTR, our side of the copy
    };

    u32 index;
    u32 type;
    u32 memory;
    std::vector<Plane> planes;
    State state = State::dequeued;
    u32 flags = 0;
    u32 timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
    u32 field = V4L2_FIELD_ANY;
    u32 sequence = 0;
    u64 timestamp_ns = 0;
    v4l2_timecode timecode{};

    bool is_output() const { return V4L2_TYPE_IS_OUTPUT(type); }
    // Refuses a call whose planes array is missing or too short.
    void check_plane_array(Ioctl& ioctl) const;
    // Takes the memory that a QBUF or PREPARE_BUF names, which must hold a frame of the format.
    void prepare(Ioctl& ioctl, const VideoFormat& format);
    // Fills in the ioctl's argument.
    void describe(Ioctl& ioctl) const;
    // A client's memory may be touched only during its call, so USERPTR frames are copied then.
    void copy_to_user_pointers(Ioctl& ioctl) const;
    void copy_from_user_pointers(Ioctl& ioctl) const;

private:
    Plane prepared_plane(Ioctl& ioctl, size_t number) const;
};

}  // namespace subdevsim
