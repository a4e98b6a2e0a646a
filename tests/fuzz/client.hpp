#pragma once

#include "drivers/core/call/open_file.hpp"
#include "drivers/core/video/video_node.hpp"
#include "tests/fuzz/bench.hpp"

namespace subdevsim::fuzz {

// A well-behaved program that has all nodes of a bench open. It keeps streams running, so that an
// input can be spent on the one thing that its target is about.
class Client {
public:
    struct Frame {
        const VideoNode* node;
        bool is_blank;  // all its bytes are still zero
    };

    explicit Client(Bench& bench);

    Entity& entity(std::string_view name) const;
    VideoNode& video(std::string_view name) const { return dynamic_cast<VideoNode&>(entity(name)); }
    std::vector<VideoNode*> capture_nodes() const;

    // Returns the errno. The pointers in the argument are followed, so no input may choose them.
    template <class Argument>
    int call(const Entity& entity, u32 request, Argument&& argument) {
        return call_at(*entity.node(), request, &argument);
    }

    void set_link(std::string_view source, std::string_view sink, bool enabled = true);
    // These return the size that the driver has chosen.
    Size set_pad(std::string_view entity, u32 pad, u32 code, Size size);
    Size set_format(VideoNode& node, u32 fourcc, Size size);
    void set_selection(std::string_view entity, u32 pad, u32 target, Size size);
    // Enables links and shrinks formats, whatever the board.
    void set_up_small_frames();

    // A capture node's buffers are queued, and an output node's wait for feed().
    void start(VideoNode& node);
    void stop(VideoNode& node);
    // Queues as many of the bytes as fit, if the node has a free buffer.
    void feed(VideoNode& output, std::span<const u8> bytes);
    // Lets each clock make a frame. Returns those without the error flag, and queues all again.
    std::vector<Frame> take_frames();

private:
    int call_at(const Node& node, u32 request, void* argument);
    int call_on_buffer(VideoNode& node, u32 request, u32 index, u32 bytes_used = 0);

    Bench& bench_;
    std::map<const Node*, std::shared_ptr<OpenFile>> files_;
};

}  // namespace subdevsim::fuzz
