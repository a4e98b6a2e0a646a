#include "drivers/core/video/video_node.hpp"

#include <algorithm>

#include "drivers/base/clock.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/streamer.hpp"
#include "drivers/core/video/video_file.hpp"
#include "drivers/pixels/frame_writer.hpp"
#include "drivers/pixels/packing.hpp"

namespace subdevsim {

VideoNode::VideoNode(u32 buffer_type, u32 pad_flags)
    : Entity(MEDIA_ENT_F_IO_V4L), queue_(buffer_type) {
    add_pads(1, (is_output() ? MEDIA_PAD_FL_SOURCE : MEDIA_PAD_FL_SINK) | pad_flags);
    features_.frame_sizes = !is_metadata();
}

std::shared_ptr<OpenFile> VideoNode::open(Node& node) {
    return std::make_shared<VideoFile>(node, *this);
}

void VideoNode::on_registered() {
    if (features_.copies_timestamps) queue_.set_timestamp_flags(V4L2_BUF_FLAG_TIMESTAMP_COPY);
    set_format(default_format());
}

bool VideoNode::is_metadata() const {
    return queue_.type() == V4L2_BUF_TYPE_META_CAPTURE ||
           queue_.type() == V4L2_BUF_TYPE_META_OUTPUT;
}

void VideoNode::swap_types() {
    if (!other_type_) return;
    queue_.set_type(std::exchange(*other_type_, queue_.type()));
    std::swap(state_, other_state_);
    on_types_swapped();
}

const PixelFormat* VideoNode::find_format(u32 fourcc) const {
    const auto supported = formats(0);
    const auto found = std::ranges::find(supported, fourcc, &PixelFormat::fourcc);
    return found == supported.end() ? nullptr : *found;
}

std::optional<Format> VideoNode::linked_format() const {
    if (pads().empty()) return std::nullopt;
    for (const Link* link : pads()[0].links) {
        const Pad& pad = is_output() ? *link->sink : *link->source;
        const auto* subdev = dynamic_cast<const Subdev*>(pad.entity);
        if (!link->enabled() || !subdev) continue;
        for (const auto& [at, stream] : subdev->active().streams)
            if (at.pad == pad.index && stream.format.size.area() != 0)
                return subdev->format(subdev->active(), at);
    }
    return std::nullopt;
}

std::vector<Fraction> VideoNode::intervals(const PixelFormat& /*pixel*/, Size /*size*/) const {
    return {};
}

Fraction VideoNode::default_interval(const VideoFormat& format) const {
    const auto choices = intervals(*format.pixel, format.size);
    return choices.empty() ? Fraction{} : choices.front();
}

Fraction VideoNode::try_interval(Fraction wanted) const {
    const auto choices = intervals(*format().pixel, format().size);
    return choices.empty() ? state_.interval : nearest_interval(choices, wanted);
}

std::optional<Rect> VideoNode::selection(u32 /*target*/) const {
    return std::nullopt;
}

void VideoNode::set_selection(VideoState& /*state*/, const SelectionRequest& /*request*/) const {}

bool VideoNode::accepts(const Format& bus) const {
    // A fixed metadata format says nothing of its size.
    const bool sizeless = bus.code == MEDIA_BUS_FMT_METADATA_FIXED;
    return (sizeless || bus.size == format().size) && bus.code != 0 &&
           std::ranges::count(formats(bus.code), format().pixel) != 0 &&
           (format().field == V4L2_FIELD_NONE || format().field == bus.field);
}

void VideoNode::set_state(VideoState state) {
    state_ = std::move(state);
    on_state_set();
}

void VideoNode::set_format(const VideoFormat& format) {
    set_state({format, default_interval(format), Rect::of(format.size), Rect::of(format.size)});
}

std::string VideoNode::card() const {
    return device().info().card;
}

void VideoNode::start_hardware() {
    if (!is_output()) device().streamer().attach(*this);
    try {
        on_start();
    } catch (...) {
        if (!is_output()) device().streamer().detach(*this);
        throw;
    }
    is_started_ = true;
    frames_sent_ = 0;
}

void VideoNode::start_streaming() {
    if (queue_.count() < features_.min_queued_buffers)
        refuse(EINVAL, "the node needs at least {} buffers", features_.min_queued_buffers);
    if (queue_.waiting_count() >= features_.min_queued_buffers) start_hardware();
    queue_.start();
    device().streamer().poke();
    queue_changed.emit();
}

void VideoNode::stop_streaming() {
    const bool was_started = std::exchange(is_started_, false);
    if (was_started && !is_output()) device().streamer().detach(*this);
    queue_.cancel();
    if (was_started) on_stop();
    sending_.reset();
    picture_.reset();
    writer_.reset();
    device().streamer().poke();
    queue_changed.emit();
}

void VideoNode::enqueue(Buffer& buffer) {
    if (queue_.streaming() && !is_started_ &&
        queue_.waiting_count() + 1 >= features_.min_queued_buffers)
        start_hardware();
    queue_.enqueue(buffer);
    if (queue_.streaming()) device().streamer().poke();
    queue_changed.emit();
}

void VideoNode::complete(const BufferQueue::Ticket& ticket, const FrameResult& result) {
    Buffer* buffer = queue_.finish(ticket);
    if (!buffer) return;
    buffer->sequence = result.sequence;
    buffer->timestamp_ns = result.timestamp_ns;
    if (result.failed) buffer->flags |= V4L2_BUF_FLAG_ERROR;
    if (!is_output()) {
        const u32 field = format().field;
        buffer->field =
            field == V4L2_FIELD_ALTERNATE ? V4L2_FIELD_TOP + result.sequence % 2 : field;
        for (size_t i = 0; i < result.bytes_used.size(); ++i)
            buffer->planes[i].bytes_used = result.bytes_used[i];
    }
    queue_changed.emit();
}

VideoNode::Fill VideoNode::fill(const PictureRef& picture) {
    if (!writer_) writer_ = std::make_shared<FrameWriter>(format());
    // A DMA engine does not demosaic. A node without IO_MC stands for the whole device, which may.
    const auto bus = features().io_mc && !pads().empty() ? linked_format() : std::nullopt;
    picture_ = writer_->prepare(picture, bus && uapi::is_family(bus->code, uapi::BusFamily::bayer));
    return [writer = writer_, prepared = picture_](std::span<u8* const> memory) {
        return writer->write(*prepared, memory);
    };
}

PictureRef VideoNode::read_buffer(const Buffer& buffer) {
    // Our copy of a user pointer's memory starts at its data offset.
    const bool has_offsets = buffer.memory != V4L2_MEMORY_USERPTR;
    const auto read = [planes = buffer.planes, has_offsets, format = format()] {
        std::vector<const u8*> memory;
        memory.reserve(planes.size());
        for (const Buffer::Plane& plane : planes)
            memory.push_back(plane.memory->data() + (has_offsets ? plane.data_offset : 0));
        return unpack_rows(memory, format);
    };
    if (!is_metadata()) {
        PictureRef picture = Picture::unique(encoding_for(*format().pixel), format().size, read);
        // Where a clock sets the pace, the frame is sent again if no buffer follows in time.
        if (current_period_ns() != 0) picture->add_reader();
        return picture;
    }
    // Parameters stay in force after the client has the buffer back.
    const Image copy = read().whole();
    return Picture::unique(copy.encoding(), copy.size(), [copy] { return Image(copy); });
}

void VideoNode::on_frame_begun() {
    if (!will_send_ || sending_) return;
    sending_ = queue_.take_waiting();
    // The sequence of parameters tells which frame they applied to.
    if (is_metadata() || features_.sequence_from_origin) frames_sent_ = frame();
    if (features_.copies_timestamps) given_timestamp_ns_ = queue_.at(sending_->index).timestamp_ns;
    picture_ = read_buffer(queue_.at(sending_->index));
}

void VideoNode::end_frame() {
    if (const auto ticket = std::exchange(sending_, std::nullopt))
        complete(*ticket,
                 {frames_sent_++, given_timestamp_ns_.value_or(monotonic_ns()), !picture_});
}

PictureRef VideoNode::render(Stream /*source*/, const Inputs& /*inputs*/) const {
    return picture_;
}

}  // namespace subdevsim
