#include "drivers/core/video/video_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>

#include <algorithm>

#include "drivers/base/clock.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/format_ioctls.hpp"
#include "drivers/core/video/interval_ioctls.hpp"

namespace subdevsim {
namespace {

u32 queue_capabilities(const VideoNode& node) {
    return V4L2_BUF_CAP_SUPPORTS_MMAP | V4L2_BUF_CAP_SUPPORTS_DMABUF |
           V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS |
           (node.features().removes_buffers ? uapi::buf_cap_remove_bufs : 0U) |
           (node.features().user_pointers ? V4L2_BUF_CAP_SUPPORTS_USERPTR : 0U);
}

void choose_buffer_type(VideoNode& node, u32 type) {
    if (type != node.other_type()) return check_buffer_type(node, type);
    if (node.owner) refuse(EBUSY, "the queue has buffers of type {}", node.queue().type());
    node.swap_types();
}

}  // namespace

VideoFile::VideoFile(Node& node, VideoNode& video)
    : V4l2File(node),
      video_(&video),
      queue_changes_(video.queue_changed.connect([this] { wake(); })) {}

VideoFile::~VideoFile() {
    if (video_->owner == this) release_queue();
    give_up_claim();
}

void VideoFile::on_entity_switched() {
    give_up_claim();
    video_ = &static_cast<VideoNode&>(entity());
    queue_changes_ = video_->queue_changed.connect([this] { wake(); });
    wake();
}

void VideoFile::check_unclaimed() const {
    if (video_->claimant && video_->claimant != this)
        refuse(EBUSY, "another file has configured the node, and is still open");
}

void VideoFile::claim() {
    check_unclaimed();
    if (video_->features().exclusive_configuration) video_->claimant = this;
}

void VideoFile::give_up_claim() {
    if (video_->claimant == this) video_->claimant = nullptr;
}

void VideoFile::set_input(u32& index) {
    end_idle_reading();
    claim();
    set_connector(*video_, index);
}

void VideoFile::set_format(v4l2_format& arg) {
    end_idle_reading();
    const AsBufferType as_asked(*video_, arg.type);
    claim();
    set_video_format(*video_, arg);
}

void VideoFile::set_parameters(v4l2_streamparm& arg) {
    end_idle_reading();
    check_buffer_type(*video_, arg.type);
    claim();
    set_stream_parameters(*video_, arg);
}

void VideoFile::check_queue_is_ours() const {
    check_unclaimed();
    if (video_->owner && video_->owner != this) refuse(EBUSY, "another file owns the buffers");
    if (video_->read_position) refuse(EBUSY, "the queue is in use for read()");
}

void VideoFile::check_memory(const Ioctl& ioctl, u32 memory, u32 count) {
    if (memory != V4L2_MEMORY_MMAP && memory != V4L2_MEMORY_USERPTR && memory != V4L2_MEMORY_DMABUF)
        refuse(EINVAL, "there is no memory type {}", memory);
    if (memory == V4L2_MEMORY_USERPTR && !video_->features().user_pointers)
        refuse(EINVAL, "the node takes no user pointers");
    if (count == 0) return;
    Host& host = device().host();
    host.orphaned_buffers().release_unmapped();  // they count against the client's quota
    if (memory != V4L2_MEMORY_MMAP) return;
    const std::string obstacle = ioctl.call().mmap_obstacle();
    if (!obstacle.empty() && !std::exchange(warned_about_mmap_, true))
        host.log(fmt::format("process {} asked {} for MMAP buffers, which {}", ioctl.call().pid(),
                             node().path(), obstacle));
}

void VideoFile::release_queue() {
    video_->stop_streaming();
    queue().remove_all();
    video_->owner = nullptr;
    video_->read_position.reset();
    video_->is_only_polled = false;
}

void VideoFile::request_buffers(Ioctl& ioctl) {
    end_idle_reading();
    auto& arg = ioctl.argument<v4l2_requestbuffers>();
    choose_buffer_type(*video_, arg.type);
    check_memory(ioctl, arg.memory, arg.count);
    check_queue_is_ours();
    if (queue().streaming()) refuse(EBUSY, "the node is streaming");
    arg = {arg.count, arg.type, arg.memory, queue_capabilities(*video_), 0, {}};
    release_queue();
    if (arg.count == 0) return give_up_claim();

    claim();
    const u32 count = std::min(std::max(arg.count, video_->features().min_buffers),
                               video_->features().max_buffers);
    arg.count = queue()
                    .allocate(arg.memory, count, video_->format().buffer_sizes(), device().host(),
                              ioctl.call().pid())
                    .second;
    video_->owner = this;
}

void VideoFile::create_buffers(Ioctl& ioctl) {
    end_idle_reading();
    auto& arg = ioctl.argument<uapi::CreateBuffers>();
    choose_buffer_type(*video_, arg.format.type);
    check_memory(ioctl, arg.memory, arg.count);
    sanitize_format(*video_, arg.format);
    arg.index = queue().count();
    arg.capabilities = queue_capabilities(*video_) | uapi::buf_cap_max_num_buffers;
    arg.flags = 0;
    arg.max_num_buffers = BufferQueue::max_buffers;
    clear(arg.reserved);
    if (arg.count == 0) return;

    check_queue_is_ours();
    const auto sizes = requested_sizes(*video_, arg.format);
    if (sizes.empty() || std::ranges::count(sizes, 0)) refuse(EINVAL, "a plane has no size");
    if (queue().count() == BufferQueue::max_buffers) refuse(ENOBUFS, "the queue is full");
    if (queue().count() > 0 && arg.memory != queue().memory())
        refuse(EINVAL, "the queue has buffers of another memory type");
    if (!std::ranges::equal(sizes, video_->format().buffer_sizes(), std::greater_equal()))
        refuse(EINVAL, "the buffers would be too small for the present format");
    claim();
    std::tie(arg.index, arg.count) =
        queue().allocate(arg.memory, arg.count, sizes, device().host(), ioctl.call().pid());
    video_->owner = this;
}

void VideoFile::remove_buffers(uapi::RemoveBuffers& arg) {
    check_buffer_type(*video_, arg.type);
    clear(arg.reserved);
    if (arg.count == 0) return;
    check_queue_is_ours();
    queue().remove(arg.index, arg.count);
}

void VideoFile::query_buffer(Ioctl& ioctl) {
    const auto& arg = ioctl.argument<v4l2_buffer>();
    check_buffer_type(*video_, arg.type);
    const Buffer& buffer = queue().at(arg.index);
    buffer.check_plane_array(ioctl);
    buffer.describe(ioctl);
}

void VideoFile::queue_buffer(Ioctl& ioctl) {
    const bool only_prepare = ioctl.request() == VIDIOC_PREPARE_BUF;
    const auto& arg = ioctl.argument<v4l2_buffer>();
    check_buffer_type(*video_, arg.type);
    check_queue_is_ours();
    Buffer& buffer = queue().at(arg.index);
    if (arg.memory != buffer.memory) refuse(EINVAL, "the buffer has memory type {}", buffer.memory);
    buffer.check_plane_array(ioctl);
    const bool is_free = buffer.state == Buffer::State::dequeued;
    if (arg.flags & V4L2_BUF_FLAG_REQUEST_FD)
        refuse(only_prepare || buffer.state > Buffer::State::prepared ? EINVAL : EBADR,
               "the device has no request API");
    if (!is_free && (only_prepare || buffer.state != Buffer::State::prepared))
        refuse(EINVAL, "buffer {} is already prepared or queued", arg.index);

    Buffer next = buffer;
    if (is_free) next.prepare(ioctl, video_->format());
    next.copy_from_user_pointers(ioctl);
    if (!only_prepare && next.is_output()) {
        const u32 has_timecode = arg.flags & V4L2_BUF_FLAG_TIMECODE;
        next.flags = (next.flags & ~u32{V4L2_BUF_FLAG_TIMECODE}) | has_timecode;
        if (has_timecode) next.timecode = arg.timecode;
        if (video_->features().copies_timestamps)
            next.timestamp_ns = static_cast<u64>(arg.timestamp.tv_sec) * ns_per_second +
                                static_cast<u64>(arg.timestamp.tv_usec) * 1000;
    }
    if (is_free) video_->check_buffer(next);
    next.state = Buffer::State::prepared;
    buffer = std::move(next);
    if (!only_prepare) video_->enqueue(buffer);
    buffer.describe(ioctl);
}

void VideoFile::dequeue_buffer(Ioctl& ioctl) {
    check_buffer_type(*video_, ioctl.argument<v4l2_buffer>().type);
    check_queue_is_ours();
    queue().check_no_sleeper();
    if (!queue().streaming()) refuse(EINVAL, "the node is not streaming");
    const Buffer* buffer = queue().first_done();
    if (!buffer)
        wait_or_refuse(ioctl.call(), EAGAIN, "no buffer is done", queue().place_for_sleeper());
    buffer->check_plane_array(ioctl);
    buffer->describe(ioctl);
    ioctl.argument<v4l2_buffer>().flags &= ~u32{V4L2_BUF_FLAG_DONE};
    buffer->copy_to_user_pointers(ioctl);
    queue().dequeue_first();
    video_->queue_changed.emit();
}

void VideoFile::export_buffer(Ioctl& ioctl) {
    ioctl.call().check_can_take_descriptor();
    auto& arg = ioctl.argument<v4l2_exportbuffer>();
    check_queue_is_ours();
    check_buffer_type(*video_, arg.type);
    const Buffer& buffer = queue().at(arg.index);
    if (buffer.memory != V4L2_MEMORY_MMAP) refuse(EINVAL, "only MMAP buffers can be exported");
    if (arg.flags & ~u32{O_CLOEXEC | O_ACCMODE})
        refuse(EINVAL, "flags {:#x} are not allowed", arg.flags);
    if (arg.plane >= buffer.planes.size()) refuse(EINVAL, "there is no plane {}", arg.plane);
    clear(arg.reserved);
    ioctl.hand_out({buffer.planes[arg.plane].memory->share(static_cast<int>(arg.flags & O_ACCMODE)),
                    offsetof(v4l2_exportbuffer, fd), (arg.flags & O_CLOEXEC) != 0});
}

void VideoFile::stream_on(u32 type) {
    check_queue_is_ours();
    check_buffer_type(*video_, type);
    if (queue().streaming()) return;
    if (queue().count() == 0) refuse(EINVAL, "there are no buffers");
    video_->start_streaming();
}

void VideoFile::stream_off(u32 type) {
    check_queue_is_ours();
    check_buffer_type(*video_, type);
    // Once the call returns, nothing may write to the buffers any more.
    if (queue().is_in_use()) throw MustWait{.interruptible = false};
    video_->stop_streaming();
}

u32 VideoFile::poll_mask(u32 events) const {
    return queue().poll(events) | (has_event_pending() ? POLLPRI : 0U);
}

void VideoFile::begin_poll(u32 events, pid_t client) {
    if (!(events & (POLLIN | POLLRDNORM)) || !video_->can_read() || video_->owner) return;
    try {
        start_reading(client);
        video_->is_only_polled = true;
    } catch (const std::runtime_error&) {
        return;  // the queue is not streaming, which is POLLERR
    }
}

void VideoFile::end_idle_reading() {
    if (video_->is_only_polled && video_->features().polling_gives_way) release_queue();
}

void VideoFile::start_reading(pid_t client) {
    check_unclaimed();
    const u32 count = queue()
                          .allocate(V4L2_MEMORY_MMAP, video_->features().min_buffers,
                                    video_->format().buffer_sizes(), device().host(), client)
                          .second;
    try {
        for (u32 index = 0; index < count; ++index) video_->enqueue(queue().at(index));
        video_->start_streaming();
    } catch (...) {
        queue().remove_all();
        throw;
    }
    video_->owner = this;
    video_->read_position = 0;
}

Bytes VideoFile::read_data(const Call& call) {
    if (!video_->can_read()) return V4l2File::read_data(call);
    if (video_->owner != this) end_idle_reading();
    if (video_->owner && (video_->owner != this || !video_->read_position))
        refuse(EBUSY, "the queue is in use");
    queue().check_no_sleeper();
    if (!video_->owner) start_reading(call.pid());
    claim();
    video_->is_only_polled = false;
    const size_t position = *video_->read_position;
    // One read() never spans two frames.
    if (call.operation().continues_read && position == 0) return {};
    const Buffer* buffer = queue().first_done();
    if (!buffer) wait_or_refuse(call, EAGAIN, "no frame is ready", queue().place_for_sleeper());

    const Buffer::Plane& plane = buffer->planes[0];
    const u8* start = plane.memory->data() + position;
    return {start, start + std::min<u64>(call.operation().size, plane.bytes_used - position)};
}

void VideoFile::consume_data(size_t size) {
    Buffer* buffer = queue().first_done();
    if (!buffer || !video_->read_position) return;
    size_t& position = *video_->read_position;
    position += size;
    if (position < buffer->planes[0].bytes_used) return;
    position = 0;
    queue().dequeue_first();
    video_->enqueue(*buffer);
}

UniqueFd VideoFile::memory_to_map(const MapRequest& request) {
    const int needed = video_->is_output() ? PROT_WRITE : PROT_READ;
    if (!request.shared || !(request.protection & needed))
        refuse(EINVAL, "a buffer must be mapped shared, and for its direction");
    const Buffer::Plane& plane = queue().plane_at(request.offset);
    if (video_->read_position) refuse(EBUSY, "the queue is in use for read()");
    if (request.length > plane.memory->mappable_size())
        refuse(EINVAL, "the mapping is longer than the buffer");
    const auto& memory = plane.memory->file_to_map(device().host());
    std::erase_if(mapped_memory_,
                  [&](const auto& known) { return known.expired() || known.lock() == memory; });
    mapped_memory_.push_back(memory);
    return memory->open_for_mapping(id());
}

bool VideoFile::is_mapped() const {
    return std::ranges::any_of(mapped_memory_, [this](const auto& known) {
        const auto memory = known.lock();
        return memory && memory->is_mapped_through(id());
    });
}

}  // namespace subdevsim
