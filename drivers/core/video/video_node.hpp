#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/core/media/frame_origin.hpp"
#include "drivers/core/media/selection_request.hpp"
#include "drivers/core/video/buffer_queue.hpp"
#include "drivers/core/video/video_values.hpp"

namespace subdevsim {

class FrameWriter;
struct Pipeline;

// The base of video drivers, which move frames between a pad and memory. The core keeps the
// buffers, their owner, polling and priorities, and has checked a call before a driver sees it.
class VideoNode : public Entity, private FrameOrigin {
public:
    struct Features {
        // Without it, the node configures its own pipeline, and programs need not know the graph.
        bool io_mc = true;
        bool read = false;
        // Whether reading that only a poll has started ends when any file wants the node. It is for
        // drivers whose model has no read(), so that clients may poll before they configure.
        bool polling_gives_way = false;
        // The groups of ioctls that the driver answers; the others fail with ENOTTY.
        bool frame_sizes = true;
        bool intervals = false;
        bool selections = false;
        bool connectors = true;   // the inputs, or the outputs
        bool legacy_crop = true;  // CROPCAP, G_CROP and S_CROP, where there are selections
        bool removes_buffers = true;
        bool user_pointers = true;
        // What ENUM_FMT says of every format, and QUERYCAP of the device's other nodes.
        u32 format_flags = 0;
        u32 other_capabilities = 0;
        // The fewest buffers that REQBUFS gives, and how many must be queued for the hardware to
        // start. Until then STREAMON succeeds, and it is QBUF that reports a bad pipeline.
        u32 min_buffers = 2;
        u32 min_queued_buffers = 0;
        // The most buffers that REQBUFS gives.
        u32 max_buffers = BufferQueue::max_buffers;
        // Without it, a capture node neither validates nor starts its pipeline, and gets frames
        // only while another node runs that.
        bool starts_pipeline = true;
        // Without it, a capture node starts even if its links lead to nothing that sends frames.
        bool needs_origin = true;
        // Where a capture node's own count of frames begins.
        u32 first_sequence = 0;
        // Whether `sequence` is the number of the origin's frame, and not a count of the node's
        // own.
        bool sequence_from_origin = false;
        // Whether a job's buffers get the timestamp that the client gave its input buffer.
        bool copies_timestamps = false;
        // What STREAMON gives if accepts() says no.
        int mismatch_error = EPIPE;
        // Whether a frame that finds no buffer leaves a gap in `sequence`.
        bool counts_lost_frames = true;
        // Whether STREAMON checks the formats of the pipeline's other capture nodes too.
        bool validates_other_nodes = false;
        // Whether setting the format, the rate or the input makes the node that file's alone,
        // until it closes or frees its buffers.
        bool exclusive_configuration = false;
    };

    // Writes one frame, on the render thread, and returns the bytes used in each plane.
    using Fill = std::function<std::vector<u32>(std::span<u8* const> memory)>;

    // The formats that a bus code can fill, or with code 0 all of them.
    virtual std::vector<const PixelFormat*> formats(u32 bus_code) const = 0;
    // What ENUM_FMT says of one of formats(), beside what the format itself implies.
    virtual u32 format_flags(const PixelFormat& /*pixel*/) const { return features_.format_flags; }
    // Asked only about one of formats().
    virtual std::vector<FrameSizes> sizes(const PixelFormat& pixel) const = 0;
    // The intervals to choose from; none if it is not one of sizes().
    virtual std::vector<Fraction> intervals(const PixelFormat& pixel, Size size) const;
    // The interval that S_FMT brings. By default it is the first.
    virtual Fraction default_interval(const VideoFormat& format) const;
    // The nearest interval that the present format has.
    virtual Fraction try_interval(Fraction wanted) const;
    virtual VideoFormat default_format() const = 0;
    // The nearest format that the hardware has, with its planes laid out.
    virtual VideoFormat try_format(const FormatRequest& wanted) const = 0;
    // Refuses if S_FMT cannot be done now, although TRY_FMT can.
    virtual void check_set_format() const {}
    // What QUERYCAP reports.
    virtual std::string card() const;
    // The name of the node's one input or output.
    virtual std::string connector_name() const { return name(); }

    // Nothing if the node has no such target.
    virtual std::optional<Rect> selection(u32 target) const;
    // Asked only about CROP and COMPOSE, and only where selection() has them.
    virtual void set_selection(VideoState& state, const SelectionRequest& request) const;

    // Whether the node's format fits that of the pad at the other end of its link.
    virtual bool accepts(const Format& bus) const;
    // Refuses if the hardware cannot start now, however the pipeline is configured.
    virtual void check_start(const Pipeline& /*pipeline*/) const {}
    // Why a capture node gets no frames, although it streams; empty if the driver knows no reason.
    virtual std::string why_idle() const { return {}; }
    // Whether a job from memory to memory may start, as far as this node goes.
    virtual bool allows_job() const { return queue_.has_waiting(); }
    // Whether the sensor of the node's pipeline has to wait. When it goes on, it starts at frame 0.
    virtual bool holds_origin() const { return false; }
    // Whether the next frame takes one of the node's buffers. All nodes are asked before any does.
    virtual bool takes_frame() const { return queue_.has_waiting(); }
    // Refuses a buffer that is being queued or prepared, such as one with malformed parameters.
    virtual void check_buffer(const Buffer& /*buffer*/) const {}
    // How a capture node writes this picture. By default it is scaled to the format, and packed.
    virtual Fill fill(const PictureRef& picture);
    // The picture in an output node's buffer. It may outlive the buffer's turn only as a copy.
    // Null rejects the buffer, which comes back with the error flag.
    virtual PictureRef read_buffer(const Buffer& buffer);

    NodeKind kind() const final { return NodeKind::video; }
    std::shared_ptr<OpenFile> open(Node& node) final;
    FrameOrigin* origin() override { return is_output() ? this : nullptr; }
    PictureRef render(Stream source, const Inputs& inputs) const override;

    const Features& features() const { return features_; }
    bool is_output() const { return V4L2_TYPE_IS_OUTPUT(queue_.type()); }
    bool is_multiplanar() const { return V4L2_TYPE_IS_MULTIPLANAR(queue_.type()); }
    bool is_metadata() const;
    // A node may have two buffer types, each with its own state. All else here is about the one
    // that its queue has now.
    std::optional<u32> other_type() const { return other_type_; }
    // Makes the other type the queue's.
    void swap_types();
    bool can_read() const { return features_.read; }
    // One of formats(), or null.
    const PixelFormat* find_format(u32 fourcc) const;
    // The format of the pad at the other end of the node's enabled link, if it has a size.
    std::optional<Format> linked_format() const;

    const VideoState& state() const { return state_; }
    void set_state(VideoState state);
    const VideoFormat& format() const { return state_.format; }
    // Takes a result of try_format(), and resets the interval and the selections.
    void set_format(const VideoFormat& format);

    BufferQueue& queue() { return queue_; }
    const BufferQueue& queue() const { return queue_; }
    // Validates the pipeline, and refuses if it cannot run.
    void start_streaming();
    void stop_streaming();
    // Whether the node streams, and has had its min_queued_buffers.
    bool is_started() const { return is_started_; }
    void enqueue(Buffer& buffer);
    // Hands a buffer that was taken from the queue back to the client.
    void complete(const BufferQueue::Ticket& ticket, const FrameResult& result);

    // The file that allocated the buffers; all others get EBUSY.
    const void* owner = nullptr;
    // With exclusive_configuration, the file that has claimed the node.
    const void* claimant = nullptr;
    // How much of the oldest frame read() has taken, while the queue serves read().
    std::optional<size_t> read_position;
    bool is_only_polled = false;  // a poll has started the reading, and no read() has followed
    // The queue has changed in a way that a waiting file may care about.
    Signal<> queue_changed;

protected:
    // The pad gets its direction from the buffer type.
    explicit VideoNode(u32 buffer_type, u32 pad_flags = 0);
    void on_registered() override;
    // The state has been written, which is where hardware would be programmed.
    virtual void on_state_set() {}
    void add_type(u32 buffer_type) { other_type_ = buffer_type; }
    virtual void on_types_swapped() {}
    // The hardware is about to start, which it may refuse, or has stopped.
    virtual void on_start() {}
    virtual void on_stop() {}

    Features features_;

private:
    u64 frame_period_ns() const override { return 0; }
    void prepare_frame() override { will_send_ = queue_.has_waiting() && takes_frame(); }
    std::optional<u64> given_timestamp_ns() const override { return given_timestamp_ns_; }
    void on_frame_begun() override;
    void end_frame() override;

    void start_hardware();

    VideoState state_;
    std::optional<u32> other_type_;
    VideoState other_state_;
    bool is_started_ = false;
    bool will_send_ = false;
    std::optional<u64> given_timestamp_ns_;
    BufferQueue queue_;
    std::shared_ptr<FrameWriter> writer_;
    // The last picture written or read. Holding it keeps its steps cached, and on an output node
    // it stays in force until the next.
    PictureRef picture_;
    // Of an output node: the buffer being read, and how many have been.
    std::optional<BufferQueue::Ticket> sending_;
    u32 frames_sent_ = 0;
};

}  // namespace subdevsim
