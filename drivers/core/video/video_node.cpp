#include "drivers/core/video/video_node.hpp"

#include <algorithm>

#include "drivers/base/clock.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/streamer.hpp"
#include "drivers/core/video/video_file.hpp"
#include "drivers/pixels/packing.hpp"

namespace subdevsim {
namespace {

bool colors_agree(const Colorimetry& a, const Colorimetry& b) {
    const auto agree = [](u32 x, u32 y) { return x == 0 || y == 0 || x == y; };
    return a.colorspace == 0 || b.colorspace == 0 ||
           (a.colorspace == b.colorspace && agree(a.xfer_func, b.xfer_func) &&
            agree(a.ycbcr_enc, b.ycbcr_enc) && agree(a.quantization, b.quantization));
}

}  // namespace

bool VideoNodeConfig::Offer::takes(u32 code) const {
    if (!codes.empty()) return std::ranges::find(codes, code) != codes.end();
    const uapi::BusFormat* bus = uapi::find_bus_format(code);
    return uapi::is_released(code) && pixel->suits(*bus);
}

VideoNode::VideoNode(VideoNodeConfig config)
    : Entity(MEDIA_ENT_F_IO_V4L), config_(std::move(config)), queue_(config_.buffer_type) {
    const VideoFormat& initial = config_.initial;
    format_ = nearest_format(initial.pixel->fourcc, initial.size, initial.field, initial.color);
    add_pads(1, (is_output() ? MEDIA_PAD_FL_SOURCE : MEDIA_PAD_FL_SINK) |
                    (config_.must_connect ? MEDIA_PAD_FL_MUST_CONNECT : 0U));
}

std::shared_ptr<OpenFile> VideoNode::open(Node& node) {
    return std::make_shared<VideoFile>(node, *this);
}

const VideoNodeConfig::Offer* VideoNode::find_offer(u32 fourcc) const {
    const auto found = std::ranges::find(config_.offers, fourcc,
                                         [](const auto& offer) { return offer.pixel->fourcc; });
    return found == config_.offers.end() ? nullptr : &*found;
}

VideoFormat VideoNode::nearest_format(u32 fourcc, Size size, u32 field,
                                      const Colorimetry& color) const {
    const auto* offer = find_offer(fourcc);
    VideoFormat format{offer ? offer->pixel : config_.initial.pixel,
                       config_.sizes.fit(size, Rounding::down), V4L2_FIELD_NONE, color.sanitized()};
    format.lay_out();
    if (is_metadata()) return {format.pixel, format.size, V4L2_FIELD_NONE, {}, format.planes};
    const bool raw = format.pixel->family == PixelFamily::bayer && !config_.vimc_rules;
    if (!format.color.colorspace)
        format.color.colorspace = raw ? V4L2_COLORSPACE_RAW : V4L2_COLORSPACE_SRGB;

    if (config_.vimc_rules) {
        if (field != V4L2_FIELD_ANY && field < field_words.values.size()) format.field = field;
    } else {  // say what the pixels really are
        const bool yuv = format.pixel->family == PixelFamily::yuv;
        format.color.ycbcr_enc = yuv ? V4L2_YCBCR_ENC_601 : V4L2_YCBCR_ENC_DEFAULT;
        format.color.quantization =
            yuv ? V4L2_QUANTIZATION_LIM_RANGE : V4L2_QUANTIZATION_FULL_RANGE;
        if (format.color.colorspace == V4L2_COLORSPACE_JPEG)
            format.color.colorspace = V4L2_COLORSPACE_SRGB;
    }
    return format;
}

bool VideoNode::matches(const Format& bus) const {
    // A fixed metadata format says nothing of its size.
    const bool sizeless = bus.code == MEDIA_BUS_FMT_METADATA_FIXED;
    return (sizeless || bus.size == format_.size) &&
           find_offer(format_.pixel->fourcc)->takes(bus.code) &&
           (format_.field == V4L2_FIELD_NONE || format_.field == bus.field) &&
           (!config_.vimc_rules || colors_agree(bus.color, format_.color));
}

std::optional<VideoFormat> VideoNode::format_for(const Format& bus) const {
    const auto* offer = find_offer(format_.pixel->fourcc);
    for (auto other = config_.offers.begin(); !offer->takes(bus.code); offer = &*other++)
        if (other == config_.offers.end()) return std::nullopt;
    if (!config_.sizes.contains(bus.size)) return std::nullopt;
    return nearest_format(offer->pixel->fourcc, bus.size, V4L2_FIELD_NONE, bus.color);
}

void VideoNode::start_streaming() {
    if (!is_output()) device().streamer().attach(*this);
    queue_.start();
    frames_sent_ = 0;
    device().streamer().poke();
    queue_changed.emit();
}

void VideoNode::stop_streaming() {
    if (queue_.streaming() && !is_output()) device().streamer().detach(*this);
    queue_.cancel();
    sending_.reset();
    sent_.reset();
    device().streamer().poke();
    queue_changed.emit();
}

void VideoNode::enqueue(Buffer& buffer) {
    queue_.enqueue(buffer);
    if (queue_.streaming()) device().streamer().poke();
    queue_changed.emit();
}

void VideoNode::complete(const BufferQueue::Ticket& ticket, u32 sequence, u64 timestamp_ns,
                         bool failed) {
    Buffer* buffer = queue_.finish(ticket);
    if (!buffer) return;
    buffer->sequence = sequence;
    buffer->timestamp_ns = timestamp_ns;
    if (failed) buffer->flags |= V4L2_BUF_FLAG_ERROR;
    if (!is_output()) {
        buffer->field =
            format_.field == V4L2_FIELD_ALTERNATE ? V4L2_FIELD_TOP + sequence % 2 : format_.field;
        const auto sizes = format_.buffer_sizes();
        for (size_t i = 0; i < sizes.size(); ++i) buffer->planes[i].bytes_used = sizes[i];
    }
    queue_changed.emit();
}

void VideoNode::on_frame_begun() {
    if (!has_frame() || sending_) return;
    sending_ = queue_.take_waiting();
    const auto planes = queue_.at(sending_->index).planes;
    const bool copied = queue_.memory() == V4L2_MEMORY_USERPTR;  // from the data offset onwards
    std::vector<const u8*> memory(format_.planes.size());
    for (size_t i = 0; i < memory.size(); ++i)
        memory[i] = planes[i].memory->data() + (copied ? 0 : planes[i].data_offset);
    if (is_metadata()) frames_sent_ = frame();  // its sequence tells which frame it applied to
    if (is_metadata()) {  // it may stay in force after the client has the buffer back
        const Image copy = unpack(memory, format_);
        sent_ = Picture::unique(copy.encoding(), copy.size(), [copy] { return Image(copy); });
        return;
    }
    // The recipe holds the planes, so that their memory stays.
    sent_ = Picture::unique(encoding_for(*format_.pixel), format_.size,
                            [planes, memory, format = format_] { return unpack(memory, format); });
}

void VideoNode::end_frame() {
    if (const auto ticket = std::exchange(sending_, std::nullopt))
        complete(*ticket, frames_sent_++, monotonic_ns(), false);
}

PictureRef VideoNode::render(Stream /*source*/, const Inputs& /*inputs*/) const {
    return sent_;
}

}  // namespace subdevsim
