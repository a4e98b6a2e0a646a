#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/core/media/frame_origin.hpp"
#include "drivers/core/video/buffer_queue.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

struct VideoNodeConfig {
    struct Offer {
        const PixelFormat* pixel;
        std::vector<u32> codes{};  // none: those that suit the format

        bool takes(u32 code) const;
    };

    u32 buffer_type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    std::vector<Offer> offers;
    SizeRange sizes;
    VideoFormat initial;
    // vimc's habits; docs/boards.md lists them.
    bool vimc_rules = false;
    bool must_connect = false;
};

// The entity behind a /dev/videoN, which moves frames between a pad and memory.
class VideoNode : public Entity, private FrameOrigin {
public:
    explicit VideoNode(VideoNodeConfig config);

    NodeKind kind() const override { return NodeKind::video; }
    std::shared_ptr<OpenFile> open(Node& node) override;
    FrameOrigin* origin() override { return is_output() ? this : nullptr; }
    PictureRef render(Stream source, const Inputs& inputs) const override;

    const VideoNodeConfig& config() const { return config_; }
    bool is_output() const { return V4L2_TYPE_IS_OUTPUT(config_.buffer_type); }
    bool is_multiplanar() const { return V4L2_TYPE_IS_MULTIPLANAR(config_.buffer_type); }
    bool is_metadata() const { return config_.initial.pixel->family == PixelFamily::metadata; }
    bool can_read() const { return !is_output() && !is_multiplanar() && !config_.vimc_rules; }

    const VideoNodeConfig::Offer* find_offer(u32 fourcc) const;
    const VideoFormat& format() const { return format_; }
    VideoFormat nearest_format(u32 fourcc, Size size, u32 field, const Colorimetry& color) const;
    void set_format(const VideoFormat& format) { format_ = format; }
    // Whether the node's format fits that of the pad at the other end of its link.
    bool matches(const Format& bus) const;
    // The format that would, if there is one.
    std::optional<VideoFormat> format_for(const Format& bus) const;

    BufferQueue& queue() { return queue_; }
    const BufferQueue& queue() const { return queue_; }
    // Validates the pipeline, and refuses if it cannot run.
    void start_streaming();
    void stop_streaming();
    void enqueue(Buffer& buffer);
    // Hands a buffer that was taken from the queue back to the client.
    void complete(const BufferQueue::Ticket& ticket, u32 sequence, u64 timestamp_ns, bool failed);

    // The file that allocated the buffers; all others get EBUSY.
    const void* owner = nullptr;
    // How much of the oldest frame read() has taken, while the queue serves read().
    std::optional<size_t> read_position;
    // The queue has changed in a way that a waiting file may care about.
    Signal<> queue_changed;

private:
    u64 frame_period_ns() const override { return 0; }
    bool has_frame() const override { return queue_.has_waiting(); }
    void on_frame_begun() override;
    void end_frame() override;

    VideoNodeConfig config_;
    VideoFormat format_;
    BufferQueue queue_;
    // Of an output node: the buffer being read, and the last picture, which stays in force.
    std::optional<BufferQueue::Ticket> sending_;
    PictureRef sent_;
    u32 frames_sent_ = 0;
};

}  // namespace subdevsim
