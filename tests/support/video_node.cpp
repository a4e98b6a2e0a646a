#include "tests/support/video_node.hpp"

#include <poll.h>

#include "tests/support/rig.hpp"

namespace subdevsim::test {
namespace {

u32 buffer_type_for(u32 capabilities) {
    if (capabilities & V4L2_CAP_VIDEO_CAPTURE) return V4L2_BUF_TYPE_VIDEO_CAPTURE;
    if (capabilities & V4L2_CAP_META_CAPTURE) return V4L2_BUF_TYPE_META_CAPTURE;
    if (capabilities & V4L2_CAP_META_OUTPUT) return V4L2_BUF_TYPE_META_OUTPUT;
    if (capabilities & V4L2_CAP_VIDEO_CAPTURE_MPLANE) return V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
    if (capabilities & V4L2_CAP_VIDEO_OUTPUT_MPLANE) return V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE;
    return capabilities & V4L2_CAP_VIDEO_OUTPUT ? V4L2_BUF_TYPE_VIDEO_OUTPUT
                                                : V4L2_BUF_TYPE_VIDEO_CAPTURE;
}

int poll_one(int fd, short events, std::chrono::milliseconds limit) {
    pollfd entry{fd, events, 0};
    checked(poll(&entry, 1, static_cast<int>(limit.count())), "poll");
    return entry.revents;
}

}  // namespace

std::vector<u32> usable_memory_types() {
    return on_cuse() ? std::vector{USERPTR, DMABUF} : std::vector{USERPTR, DMABUF, MMAP};
}

u32 fourcc_of(std::string name) {
    name.resize(4, ' ');
    return v4l2_fourcc(name[0], name[1], name[2], name[3]);
}

std::string fourcc_text(u32 fourcc) {
    const std::string name(reinterpret_cast<const char*>(&fourcc), sizeof fourcc);
    return name.substr(0, name.find(' '));
}

// A v4l2_buffer that names our memory for one buffer, single-planar or not.
struct VideoNode::Argument {
    v4l2_buffer buffer{};
    v4l2_plane planes[VIDEO_MAX_PLANES]{};

    Argument(const VideoNode& node, u32 index) : buffer{index, node.type_} {
        buffer.memory = node.memory_;
        for (size_t i = 0; index < node.buffers_.size() && i < node.buffers_[index].size(); ++i) {
            const Plane& plane = node.buffers_[index][i];
            planes[i].length = plane.mapping->bytes().size();
            if (node.memory_ == USERPTR)
                planes[i].m.userptr = address_of(plane.mapping->bytes().data());
            if (node.memory_ == DMABUF) planes[i].m.fd = plane.dma_buf.get();
        }
        buffer.length = node.multiplanar() ? VIDEO_MAX_PLANES : planes[0].length;
        buffer.m.userptr = node.multiplanar() ? address_of(planes) : planes[0].m.userptr;
    }
};

VideoNode::VideoNode(const std::string& path, int flags)
    : OpenNode(path, flags), type_(buffer_type_for(capabilities())) {}

Words VideoNode::formats(u32 bus_code) const {
    Words names;
    for (const auto& entry :
         enumerate(VIDIOC_ENUM_FMT, v4l2_fmtdesc{.type = type_, .mbus_code = bus_code}))
        names.push_back(fourcc_text(entry.pixelformat));
    return names;
}

// Both kinds of format begin with the same three fields.
std::string VideoNode::format() const {
    const v4l2_pix_format pix = raw_format().fmt.pix;
    return fmt::format("{}/{}x{}", fourcc_text(pix.pixelformat), pix.width, pix.height);
}

std::string VideoNode::set_format(const std::string& wanted) const {
    v4l2_format argument{type_};
    argument.fmt.pix.pixelformat = fourcc_of(wanted.substr(0, wanted.find('/')));
    argument.fmt.pix.width = std::stoul(wanted.substr(wanted.find('/') + 1));
    argument.fmt.pix.height = std::stoul(wanted.substr(wanted.rfind('x') + 1));
    ask(VIDIOC_S_FMT, argument);
    return format();
}

std::vector<u32> VideoNode::plane_sizes() const {
    const v4l2_format now = raw_format();
    if (type_ == V4L2_BUF_TYPE_META_CAPTURE || type_ == V4L2_BUF_TYPE_META_OUTPUT)
        return {now.fmt.meta.buffersize};
    if (!multiplanar()) return {now.fmt.pix.sizeimage};
    std::vector<u32> sizes(now.fmt.pix_mp.num_planes);
    for (size_t i = 0; i < sizes.size(); ++i) sizes[i] = now.fmt.pix_mp.plane_fmt[i].sizeimage;
    return sizes;
}

u32 VideoNode::allocate(u32 count, u32 memory) {
    count = ask(VIDIOC_REQBUFS, v4l2_requestbuffers{count, type_, memory}).count;
    memory_ = memory;
    buffers_.clear();
    const std::vector<u32> sizes = plane_sizes();
    for (u32 index = 0; index < count; ++index) {
        Argument query(*this, index);
        if (memory == MMAP) query.buffer = ask(VIDIOC_QUERYBUF, query.buffer);
        auto& planes = buffers_.emplace_back(sizes.size());
        for (size_t i = 0; i < sizes.size(); ++i) {
            if (memory == DMABUF) planes[i].dma_buf = make_dma_buf(sizes[i]);
            const u32 offset = multiplanar() ? query.planes[i].m.mem_offset : query.buffer.m.offset;
            if (memory == MMAP)
                planes[i].mapping.emplace(fd(), sizes[i], offset);
            else
                planes[i].mapping.emplace(planes[i].dma_buf.get(), sizes[i]);
        }
    }
    return count;
}

u32 VideoNode::buffer_flags(u32 index) const {
    const Argument argument(*this, index);
    return ask(VIDIOC_QUERYBUF, argument.buffer).flags;
}

int VideoNode::call_on_buffer(u32 request, u32 index) const {
    Argument argument(*this, index);
    return call(request, argument.buffer);
}

void VideoNode::queue(u32 index) const {
    const Argument argument(*this, index);
    ask(VIDIOC_QBUF, argument.buffer);
}

Frame VideoNode::dequeue() const {
    poll_until(POLLIN | POLLOUT);
    Argument argument(*this, 0);
    const v4l2_buffer done = ask(VIDIOC_DQBUF, argument.buffer);
    Frame frame{done.index, done.sequence, done.flags,
                done.timestamp.tv_sec * 1'000'000 + done.timestamp.tv_usec};
    const auto& planes = buffers_.at(done.index);
    for (size_t i = 0; i < planes.size(); ++i) {
        const u8* start = planes[i].mapping->bytes().data();
        const u32 used = multiplanar() ? argument.planes[i].bytesused : done.bytesused;
        frame.bytes.insert(frame.bytes.end(), start, start + used);
    }
    return frame;
}

int VideoNode::poll_now(short events) const {
    return poll_one(fd(), events, 0ms);
}

int VideoNode::poll_until(short events) const {
    const int conditions = poll_one(fd(), events, patience);
    if (conditions == 0) throw std::runtime_error("the video node never became ready");
    return conditions;
}

void VideoNode::start(u32 count, u32 memory) {
    count = allocate(count, memory);
    for (u32 index = 0; index < count; ++index) queue(index);
    ask(VIDIOC_STREAMON, type_);
}

void VideoNode::stop() {
    stream_off();
    allocate(0, memory_);
}

Frame VideoNode::next() const {
    Frame frame = dequeue();
    queue(frame.index);
    return frame;
}

Frame VideoNode::capture(u32 memory) {
    start(2, memory);
    Frame frame = dequeue();
    stop();
    return frame;
}

int VideoNode::try_to_start() {
    allocate(2);
    const int error = stream_on();
    stop();
    return error;
}

}  // namespace subdevsim::test
