#pragma once

#include "drivers/core/v4l2/v4l2_file.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

// An open /dev/videoN: who may use the node's queue, and the calls that do.
class VideoFile : public V4l2File {
public:
    VideoFile(Node& node, VideoNode& video);
    ~VideoFile() override;

    bool is_mapped() const override;

    static const IoctlTable& ioctls();
    bool owns_buffers() const override { return video_->owner == this; }

private:
    void on_entity_switched() override;
    u32 poll_mask(u32 events) const override;
    void begin_poll(u32 events, pid_t client) override;
    Bytes read_data(const Call& call) override;
    void consume_data(size_t size) override;
    UniqueFd memory_to_map(const MapRequest& request) override;

    void set_input(u32& index);
    void set_format(v4l2_format& arg);
    void set_parameters(v4l2_streamparm& arg);
    void request_buffers(Ioctl& ioctl);
    void create_buffers(Ioctl& ioctl);
    void remove_buffers(uapi::RemoveBuffers& arg);
    void query_buffer(Ioctl& ioctl);
    void queue_buffer(Ioctl& ioctl);
    void dequeue_buffer(Ioctl& ioctl);
    void export_buffer(Ioctl& ioctl);
    void stream_on(u32 type);
    void stream_off(u32 type);

    void check_memory(const Ioctl& ioctl, u32 memory, u32 count);
    // These matter only where the driver has exclusive_configuration.
    void check_unclaimed() const;
    void claim();
    void give_up_claim();
    // Refuses with EBUSY if another file or read() has the queue.
    void check_queue_is_ours() const;
    void release_queue();
    void start_reading(pid_t client);
    void end_idle_reading();
    BufferQueue& queue() const { return video_->queue(); }

    VideoNode* video_;
    Subscription queue_changes_;
    std::vector<std::weak_ptr<MemoryFile>> mapped_memory_;
    bool warned_about_mmap_ = false;
};

}  // namespace subdevsim
