#include "tests/fuzz/client.hpp"

#include <cstring>

#include "drivers/core/call/abi_values.hpp"
#include "tests/fuzz/set_up.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

// A call whose client is this process.
class OwnCall : public Call {
public:
    using Call::Call;

    std::optional<int> error;
    bool nonblocking() const override { return true; }

private:
    void on_memory_needed(Range range) override {
        const auto* start = reinterpret_cast<const u8*>(range.address);
        supply(range, Bytes(start, start + range.size));
        run();
    }
    void on_descriptor_needed(int number) override {
        supply(number, number == 0 ? sealed_memory() : UniqueFd());
        run();
    }
    void on_file_needed(int /*number*/) override {
        supply_file(nullptr);
        run();
    }
    void on_answer(Answer answer) override {
        std::ranges::copy(answer.argument, reinterpret_cast<u8*>(address()));
        for (const Store& store : answer.stores)
            std::ranges::copy(store.bytes, reinterpret_cast<u8*>(store.address));
        error = answer.error;
    }
};

// Returns whether the planes were all zeros, as they are afterwards.
bool wipe(const Buffer& buffer) {
    bool was_blank = true;
    for (const Buffer::Plane& plane : buffer.planes) {
        require(plane.bytes_used <= plane.length, "a frame fits its buffer");
        u8* bytes = plane.memory->data();
        was_blank &= bytes[0] == 0 && std::memcmp(bytes, bytes + 1, plane.length - 1) == 0;
        std::memset(bytes, 0, plane.length);
    }
    return was_blank;
}

}  // namespace

Client::Client(Bench& bench) : bench_(bench) {
    bench.loop.set_runs_free(true);
    for (Node* node : bench.machine.nodes()) {
        files_[node] = node->open(client_pid);
        u64 capabilities = uapi::client_cap_streams;
        if (node->kind == NodeKind::subdev)
            call_at(*node, uapi::subdev_s_client_cap, &capabilities);
    }
}

Entity& Client::entity(std::string_view name) const {
    for (const Machine::Slot& slot : bench_.machine.slots())
        for (const auto& entity : slot.device->entities())
            if (entity->name() == name) return *entity;
    throw std::logic_error("the board has no " + std::string(name));
}

std::vector<VideoNode*> Client::capture_nodes() const {
    std::vector<VideoNode*> captures;
    for (const Node* node : bench_.nodes())
        if (auto* video = dynamic_cast<VideoNode*>(node->entity); video && !video->is_output())
            captures.push_back(video);
    return captures;
}

int Client::call_at(const Node& node, u32 request, void* argument) {
    OwnCall call(files_.at(&node), client_pid,
                 {Operation::ioctl, request, reinterpret_cast<u64>(argument)});
    call.run();
    require(call.error.has_value(), "a call that may not block is answered at once");
    bench_.loop.deliver_wakeups();
    reach.successes += call.error == 0;
    return *call.error;
}

void Client::set_link(std::string_view source, std::string_view sink, bool enabled) {
    Entity& from = entity(source);
    const auto links = from.outgoing_links();
    const auto link = std::ranges::find(links, &entity(sink),
                                        [](const Link* each) { return each->sink->entity; });
    require(link != links.end(), "the board has the link");
    Request request = link_request(**link, enabled);
    call_at(from.device().nodes().front(), request.number, request.argument.data());
}

Size Client::set_pad(std::string_view entity_name, u32 pad, u32 code, Size size) {
    uapi::SubdevFormat wanted{V4L2_SUBDEV_FORMAT_ACTIVE, pad, Format{code, size}.to_v4l2(), 0, {}};
    call(entity(entity_name), VIDIOC_SUBDEV_S_FMT, wanted);
    return {wanted.format.width, wanted.format.height};
}

Size Client::set_format(VideoNode& node, u32 fourcc, Size size) {
    // The formats of one plane and of several begin alike, and that of metadata has only a code.
    v4l2_format wanted{};
    wanted.type = node.queue().type();
    wanted.fmt.pix.width = size.width;
    wanted.fmt.pix.height = size.height;
    (node.is_metadata() ? wanted.fmt.pix.width : wanted.fmt.pix.pixelformat) = fourcc;
    call(node, VIDIOC_S_FMT, wanted);
    return node.format().size;
}

void Client::set_selection(std::string_view entity_name, u32 pad, u32 target, Size size) {
    call(entity(entity_name), VIDIOC_SUBDEV_S_SELECTION,
         uapi::SubdevSelection{
             V4L2_SUBDEV_FORMAT_ACTIVE, pad, target, 0, to_v4l2(Rect::of(size)), 0, {}});
}

void Client::set_up_small_frames() {
    fuzz::set_up_small_frames(bench_.nodes(), [this](const Node& node, Request request) {
        call_at(node, request.number, request.argument.data());
    });
}

int Client::call_on_buffer(VideoNode& node, u32 request, u32 index, u32 bytes_used) {
    v4l2_plane planes[VIDEO_MAX_PLANES]{};
    v4l2_buffer buffer{};
    buffer.index = index;
    buffer.type = node.queue().type();
    buffer.memory = V4L2_MEMORY_MMAP;
    buffer.bytesused = planes[0].bytesused = bytes_used;
    if (node.is_multiplanar()) {
        buffer.length = VIDEO_MAX_PLANES;
        buffer.m.planes = planes;
    }
    return call(node, request, buffer);
}

void Client::start(VideoNode& node) {
    v4l2_requestbuffers buffers{};
    buffers.count = 2;
    buffers.type = node.queue().type();
    buffers.memory = V4L2_MEMORY_MMAP;
    if (call(node, VIDIOC_REQBUFS, buffers) != 0) return;
    for (u32 index = 0; index < buffers.count && !node.is_output(); ++index)
        call_on_buffer(node, VIDIOC_QBUF, index);
    call(node, VIDIOC_STREAMON, buffers.type);
}

void Client::stop(VideoNode& node) {
    files_.at(node.node()) = node.node()->open(client_pid);  // closing frees the buffers too
}

void Client::feed(VideoNode& output, std::span<const u8> bytes) {
    for (u32 index = 0; index < output.queue().count(); ++index) {
        const Buffer& buffer = output.queue().at(index);
        if (buffer.state != Buffer::State::dequeued) continue;
        const Buffer::Plane& plane = buffer.planes.front();
        const auto size = static_cast<u32>(std::min<size_t>(bytes.size(), plane.length));
        std::memcpy(plane.memory->data(), bytes.data(), size);
        call_on_buffer(output, VIDIOC_QBUF, index, output.is_metadata() ? size : 0);
        return;
    }
}

std::vector<Client::Frame> Client::take_frames() {
    bench_.loop.fire_timers();
    bench_.loop.finish_rendering();
    std::vector<Frame> frames;
    for (const Node* node : bench_.nodes()) {
        auto* video = dynamic_cast<VideoNode*>(node->entity);
        while (const Buffer* buffer = video ? video->queue().first_done() : nullptr) {
            const bool is_good = !(buffer->flags & V4L2_BUF_FLAG_ERROR);
            require(call_on_buffer(*video, VIDIOC_DQBUF, 0) == 0, "a finished buffer comes back");
            if (video->is_output()) continue;
            const bool is_blank = wipe(*buffer);
            if (is_good) frames.push_back({video, is_blank});
            call_on_buffer(*video, VIDIOC_QBUF, buffer->index);
        }
    }
    return frames;
}

}  // namespace subdevsim::fuzz
