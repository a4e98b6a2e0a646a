#include "drivers/core/video/buffer.hpp"

#include "drivers/base/clock.hpp"

namespace subdevsim {
namespace {

constexpr u32 frame_type_flags =
    V4L2_BUF_FLAG_KEYFRAME | V4L2_BUF_FLAG_PFRAME | V4L2_BUF_FLAG_BFRAME;

// Single-planar calls, seen as having one plane.
v4l2_plane wanted_plane(Ioctl& ioctl, size_t number) {
    const auto& arg = ioctl.argument<v4l2_buffer>();
    if (V4L2_TYPE_IS_MULTIPLANAR(arg.type)) return ioctl.array<v4l2_plane>()[number];
    v4l2_plane plane{arg.bytesused, arg.length, {}, 0, {}};
    static_assert(sizeof plane.m == sizeof arg.m);
    std::memcpy(&plane.m, &arg.m, sizeof plane.m);
    return plane;
}

}  // namespace

void Buffer::check_plane_array(Ioctl& ioctl) const {
    if (V4L2_TYPE_IS_MULTIPLANAR(type) && ioctl.array<v4l2_plane>().size() < planes.size())
        refuse(EINVAL, "the buffer has {} planes", planes.size());
}

Buffer::Plane Buffer::prepared_plane(Ioctl& ioctl, size_t number) const {
    const v4l2_plane wanted = wanted_plane(ioctl, number);
    Plane plane = planes[number];
    if (memory == V4L2_MEMORY_DMABUF) {
        const int fd = ioctl.descriptor(wanted.m.fd);
        plane.memory = BufferMemory::import(fd, !is_output(), plane.memory);
        const auto size = static_cast<u32>(std::min<size_t>(plane.memory->size(), UINT32_MAX));
        plane.handle = static_cast<u32>(wanted.m.fd);
        plane.length = wanted.length ? wanted.length : size;
        if (plane.length > size) refuse(EFAULT, "the dma-buf has only {} bytes", size);
    } else if (memory == V4L2_MEMORY_USERPTR) {
        plane.handle = wanted.m.userptr;
        plane.length = wanted.length;
    }
    if (plane.length < plane.min_length)
        refuse(EINVAL, "plane {} has {} bytes and needs {}", number, plane.length,
               plane.min_length);
    const bool new_pointer =
        memory == V4L2_MEMORY_USERPTR && (!plane.handle || plane.handle != planes[number].handle ||
                                          plane.length != planes[number].length);
    if (new_pointer) {
        ioctl.read({plane.handle, 1});
        ioctl.read({plane.handle + plane.length - 1, 1});
    }

    plane.bytes_used = plane.data_offset = 0;
    if (!is_output()) return plane;
    plane.bytes_used = wanted.bytesused ? wanted.bytesused : plane.length;
    plane.data_offset = wanted.data_offset;
    if (plane.bytes_used > plane.length || plane.data_offset >= plane.bytes_used)
        refuse(EINVAL, "bytesused or data_offset lies outside plane {}", number);
    return plane;
}

void Buffer::prepare(Ioctl& ioctl, const VideoFormat& format) {
    const auto& arg = ioctl.argument<v4l2_buffer>();
    const bool is_video = type != V4L2_BUF_TYPE_META_OUTPUT;
    const u32 given_field = is_video && arg.field != V4L2_FIELD_ANY ? arg.field : format.field;
    const bool field_fits = format.field == V4L2_FIELD_ALTERNATE
                                ? given_field == V4L2_FIELD_TOP || given_field == V4L2_FIELD_BOTTOM
                                : given_field == format.field;
    if (is_output() && !field_fits)
        refuse(EINVAL, "field {} does not fit the format's, {}", field_words.name(given_field),
               field_words.name(format.field));
    std::vector<Plane> prepared;
    for (size_t i = 0; i < planes.size(); ++i) {
        const Plane& plane = prepared.emplace_back(prepared_plane(ioctl, i));
        if (plane.length < u64{format.planes.at(i).size} + plane.data_offset)
            refuse(EINVAL, "plane {} is too small for the format", i);
    }
    planes = std::move(prepared);
    sequence = 0;
    timestamp_ns = 0;
    flags = is_output() ? arg.flags & frame_type_flags : 0;
    if (is_output()) field = given_field;
}

void Buffer::describe(Ioctl& ioctl) const {
    auto& arg = ioctl.argument<v4l2_buffer>();
    const auto plane_array = arg.m;
    const timespec time = to_timespec(timestamp_ns);
    clear(arg);
    arg.index = index;
    arg.type = type;
    arg.memory = memory;
    arg.field = field;
    arg.sequence = sequence;
    arg.timestamp = {time.tv_sec, time.tv_nsec / 1000};
    arg.timecode = timecode;
    constexpr u32 state_flags[] = {0, V4L2_BUF_FLAG_PREPARED, V4L2_BUF_FLAG_QUEUED,
                                   V4L2_BUF_FLAG_DONE};
    arg.flags = flags | timestamp_flags | state_flags[static_cast<int>(state)];

    for (size_t i = 0; i < planes.size(); ++i) {
        const Plane& plane = planes[i];
        if (memory == V4L2_MEMORY_MMAP && plane.memory->is_shared())
            arg.flags |= V4L2_BUF_FLAG_MAPPED;
        if (V4L2_TYPE_IS_MULTIPLANAR(type)) {
            ioctl.array<v4l2_plane>()[i] = {
                plane.bytes_used, plane.length, {.userptr = plane.handle}, plane.data_offset, {}};
            arg.m = plane_array;
            ++arg.length;
        } else {
            arg.bytesused = plane.bytes_used;
            arg.length = plane.length;
            arg.m.userptr = plane.handle;
        }
    }
}

void Buffer::copy_to_user_pointers(Ioctl& ioctl) const {
    if (memory != V4L2_MEMORY_USERPTR || is_output()) return;
    for (const Plane& plane : planes)
        ioctl.write({plane.handle, {plane.memory->data(), plane.bytes_used}, plane.memory});
}

void Buffer::copy_from_user_pointers(Ioctl& ioctl) const {
    if (memory != V4L2_MEMORY_USERPTR || !is_output()) return;
    for (const Plane& plane : planes) {
        const u32 used = plane.bytes_used - std::min(plane.data_offset, plane.bytes_used);
        const Bytes& bytes = ioctl.read(
            {plane.handle + plane.data_offset, std::min<size_t>(used, plane.memory->size())});
        std::memcpy(plane.memory->data(), bytes.data(), bytes.size());
    }
}

}  // namespace subdevsim
