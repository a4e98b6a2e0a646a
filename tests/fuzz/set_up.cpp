#include "tests/fuzz/set_up.hpp"

#include <cstring>

#include "drivers/core/call/abi_values.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/pipeline.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim::fuzz {
namespace {

constexpr Size small_size{128, 96};

template <class Argument>
Request request_with(u32 number, const Argument& argument) {
    Request request{number, Bytes(sizeof argument)};
    std::memcpy(request.argument.data(), &argument, sizeof argument);
    return request;
}

media_pad_desc described(const Pad& pad) {
    return {pad.entity->id(), static_cast<u16>(pad.index), 0, {}};
}

Format small_format(const Subdev& subdev, Stream at) {
    const Link* link = subdev.is_sink(at.pad) ? active_input(subdev.pads()[at.pad]) : nullptr;
    const auto* sender = link ? dynamic_cast<const Subdev*>(link->source->entity) : nullptr;
    if (sender && sender->active().streams.contains({link->source->index, at.id}))
        return sender->format(sender->active(), {link->source->index, at.id});
    Format format = subdev.active().format(at).with_size(small_size);
    // A sensor is offered the code that its receiver has, which may take no other.
    if (subdev.pads().size() == 1)
        for (const Link* out : subdev.outgoing_links())
            if (const auto* receiver = dynamic_cast<const Subdev*>(out->sink->entity))
                if (receiver->active().streams.contains({out->sink->index}))
                    format.code = receiver->active().format({out->sink->index}).code;
    return format;
}

std::vector<Request> shrink_pads(const Subdev& subdev) {
    std::vector<Request> requests;
    for (const auto& [at, stream] : subdev.active().streams) {
        const Format format = small_format(subdev, at);
        requests.push_back(request_with(
            VIDIOC_SUBDEV_S_FMT,
            uapi::SubdevFormat{V4L2_SUBDEV_FORMAT_ACTIVE, at.pad, format.to_v4l2(), at.id, {}}));
        for (const u32 target : std::array<u32, 2>{V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE})
            requests.push_back(request_with(VIDIOC_SUBDEV_S_SELECTION,
                                            uapi::SubdevSelection{V4L2_SUBDEV_FORMAT_ACTIVE,
                                                                  at.pad,
                                                                  target,
                                                                  0,
                                                                  to_v4l2(Rect::of(format.size)),
                                                                  at.id,
                                                                  {}}));
    }
    return requests;
}

Request shrink_memory(const VideoNode& video) {
    const Format bus = video.linked_format().value_or(Format{0, small_size});
    const auto fitting = video.formats(bus.code);
    v4l2_format format{};
    format.type = video.queue().type();
    format.fmt.pix.width = bus.size.width;
    format.fmt.pix.height = bus.size.height;
    format.fmt.pix.pixelformat = (fitting.empty() ? video.format().pixel : fitting.front())->fourcc;
    if (!video.is_multiplanar()) format.fmt.pix.colorspace = bus.color.colorspace;
    return request_with(VIDIOC_S_FMT, format);
}

std::vector<Request> linking_requests(const Node& node) {
    std::vector<Request> requests;
    if (node.kind != NodeKind::media) return requests;
    for (const Link& link : node.device.links())
        if (!active_input(*link.sink) && link.sink->links.front() == &link)
            requests.push_back(link_request(link, true));
    return requests;
}

std::vector<Request> shrinking_requests(const Node& node) {
    if (const auto* subdev = dynamic_cast<const Subdev*>(node.entity)) return shrink_pads(*subdev);
    const auto* video = dynamic_cast<const VideoNode*>(node.entity);
    if (!video || video->is_metadata()) return {};
    return {shrink_memory(*video)};
}

}  // namespace

Request link_request(const Link& link, bool enabled) {
    const u32 flags =
        (link.flags & ~u32{MEDIA_LNK_FL_ENABLED}) | (enabled ? MEDIA_LNK_FL_ENABLED : 0);
    return request_with(MEDIA_IOC_SETUP_LINK,
                        media_link_desc{described(*link.source), described(*link.sink), flags, {}});
}

void set_up_small_frames(const std::vector<Node*>& nodes,
                         const std::function<void(const Node&, const Request&)>& send) {
    for (const Node* node : nodes)
        for (const Request& request : linking_requests(*node)) send(*node, request);
    // Each pass takes the sensors' formats at least one entity further.
    for (int pass = 0; pass < 4; ++pass)
        for (const Node* node : nodes)
            for (const Request& request : shrinking_requests(*node)) send(*node, request);
}

}  // namespace subdevsim::fuzz
