#include "tests/fuzz/requests.hpp"

#include <cstring>

#include "drivers/catalog/known_ioctls.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim::fuzz {
namespace {

constexpr u64 array_address = 0x10000;
constexpr u64 data_address = 0x100000;
constexpr u32 data_size = 1 << 20;

// Fills in one request. Random bytes would rarely get past the first check.
class Composer {
public:
    Composer(Input& input, const Node& node, u32 number)
        : in_(input), node_(node), request_{number, Bytes(_IOC_SIZE(number))} {}

    Request compose(u32 memory, u32 index) {
        if (!node_.entity)
            fill_media();
        else if (const auto* video = dynamic_cast<const VideoNode*>(node_.entity))
            fill_video(*video, memory, index);
        else
            fill_subdev(dynamic_cast<const Subdev&>(*node_.entity));
        if (node_.entity) fill_controls(node_.entity->controls());
        return std::move(request_);
    }

private:
    template <class T>
    T& arg() {
        return *reinterpret_cast<T*>(request_.argument.data());
    }
    template <class T>
    std::span<T> array(u32 count) {
        request_.array.resize(count * sizeof(T));
        return {reinterpret_cast<T*>(request_.array.data()), count};
    }
    template <class T>
    static T* pointer(u64 address) {
        return reinterpret_cast<T*>(address);
    }
    u32 side() { return in_.rarely() ? in_.number() : in_.below(130); }
    v4l2_rect rect() {
        return {static_cast<s32>(in_.number()), static_cast<s32>(in_.number()), side(), side()};
    }

    void fill_media() {
        const Device& device = node_.device;
        if (device.entities().empty()) return;
        const u32 id = in_.pick(device.entities())->id();
        switch (request_.number) {
        case MEDIA_IOC_ENUM_ENTITIES:
            arg<u32>() = id | (in_.below(2) ? MEDIA_ENT_ID_FLAG_NEXT : 0);
            break;
        case MEDIA_IOC_ENUM_LINKS:
            arg<media_links_enum>() = {id,
                                       pointer<media_pad_desc>(data_address),
                                       pointer<media_link_desc>(data_address),
                                       {}};
            break;
        case MEDIA_IOC_SETUP_LINK: {
            if (device.links().empty()) break;
            const Link& link = in_.pick(device.links());
            const auto end = [](const Pad* pad) {
                return media_pad_desc{pad->entity->id(), static_cast<u16>(pad->index), 0, {}};
            };
            arg<media_link_desc>() = {
                end(link.source), end(link.sink), link.flags ^ MEDIA_LNK_FL_ENABLED, {}};
            break;
        }
        case MEDIA_IOC_G_TOPOLOGY: {
            auto& all = arg<media_v2_topology>();
            all.num_entities = all.num_interfaces = all.num_pads = all.num_links = in_.byte();
            all.ptr_entities = all.ptr_interfaces = all.ptr_pads = all.ptr_links = data_address;
            break;
        }
        default:
            break;
        }
    }

    void fill_subdev(const Subdev& subdev) {
        const State& state = subdev.active();
        const Stream at = state.streams.empty() ? Stream{} : in_.pick(state.streams).first;
        const u32 which = in_.below(4) != 3;
        u32 code = state.streams.empty() ? 0 : state.format(at).code;
        if (in_.below(4) == 3) code = in_.pick(uapi::all_bus_formats()).code;
        switch (request_.number) {
        case uapi::subdev_s_client_cap:
            arg<u64>() = 3 - in_.below(4);
            break;
        case VIDIOC_SUBDEV_G_FMT:
        case VIDIOC_SUBDEV_S_FMT: {
            auto& format = arg<uapi::SubdevFormat>() = {which, at.pad, {}, at.id, {}};
            format.format.code = code;
            format.format.width = side();
            format.format.height = side();
            break;
        }
        case VIDIOC_SUBDEV_ENUM_MBUS_CODE:
            arg<uapi::SubdevCodeEnum>() = {at.pad, in_.number(), 0, which, 0, at.id, {}};
            break;
        case VIDIOC_SUBDEV_ENUM_FRAME_SIZE:
            arg<uapi::SubdevSizeEnum>() = {in_.number(), at.pad, code, 0, 0, 0, 0,
                                           which,        at.id,  {}};
            break;
        case VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL:
            arg<uapi::SubdevIntervalEnum>() = {in_.number(), at.pad, code,  64, 48,
                                               {},           which,  at.id, {}};
            break;
        case VIDIOC_SUBDEV_G_FRAME_INTERVAL:
        case VIDIOC_SUBDEV_S_FRAME_INTERVAL:
            arg<uapi::SubdevInterval>() = {at.pad, {in_.number(), in_.number()}, at.id, which, {}};
            break;
        case VIDIOC_SUBDEV_G_SELECTION:
        case VIDIOC_SUBDEV_S_SELECTION: {
            constexpr u32 targets[] = {0, 0x100, 0, 0x100, 1, 2, 3, 0x102};
            arg<uapi::SubdevSelection>() = {which, at.pad, in_.pick(targets), in_.below(8), rect(),
                                            at.id, {}};
            break;
        }
        case VIDIOC_SUBDEV_G_CROP:
        case VIDIOC_SUBDEV_S_CROP:
            arg<uapi::SubdevCrop>() = {which, at.pad, rect(), at.id, {}};
            break;
        case uapi::subdev_g_routing:
        case uapi::subdev_s_routing:
            fill_routes(state.routes, which);
            break;
        default:
            break;
        }
    }

    void fill_routes(const std::vector<Route>& present, u32 which) {
        const u32 count = in_.below(2) ? in_.below(6) : static_cast<u32>(present.size());
        arg<uapi::SubdevRouting>() = {which, count, array_address, count, {}};
        size_t next = 0;
        for (auto& route : array<uapi::SubdevRoute>(count)) {
            const Route from =
                next < present.size() && !in_.rarely()
                    ? present[next++]
                    : Route{{in_.below(5), in_.below(4)}, {in_.below(5), in_.below(4)}};
            route = {from.sink.pad,  from.sink.id,      from.source.pad,
                     from.source.id, in_.below(4) != 3, {}};
        }
    }

    void fill_controls(const ControlSet& controls) {
        const auto id = [&] { return controls.empty() ? 0 : in_.pick(controls.all()).first; };
        switch (request_.number) {
        case VIDIOC_QUERYCTRL:
        case VIDIOC_QUERY_EXT_CTRL:
            arg<u32>() = id();
            arg<u32>() |= in_.below(4) << 30;
            break;
        case VIDIOC_QUERYMENU:
        case VIDIOC_G_CTRL:
        case VIDIOC_S_CTRL:
            arg<v4l2_control>() = {id(), static_cast<s32>(in_.number())};
            break;
        case VIDIOC_G_EXT_CTRLS:
        case VIDIOC_S_EXT_CTRLS:
        case VIDIOC_TRY_EXT_CTRLS: {
            auto& list = arg<v4l2_ext_controls>();
            list.count = 1 + in_.below(3);
            list.controls = pointer<v4l2_ext_control>(array_address);
            for (auto& control : array<v4l2_ext_control>(list.count)) {
                control.id = id();
                control.size = in_.below(2) ? 4096 : in_.number();
                control.value64 = static_cast<s64>(in_.below(2) ? data_address : in_.wide_number());
            }
            break;
        }
        case VIDIOC_SUBSCRIBE_EVENT:
        case VIDIOC_UNSUBSCRIBE_EVENT: {
            const u32 type = in_.below(2) ? in_.below(7) : V4L2_EVENT_CTRL;
            arg<v4l2_event_subscription>() = {
                type, type == V4L2_EVENT_CTRL ? id() : 0, in_.below(4), {}};
            break;
        }
        default:
            break;
        }
    }

    void fill_format(const VideoNode& video, v4l2_format& format) {
        format.type = video.queue().type();
        const u32 fourcc = in_.pick(video.formats(0))->fourcc;
        if (video.is_metadata()) {
            format.fmt.meta = {fourcc, data_size};
            return;
        }
        auto& pix = format.fmt.pix;  // the multi-planar format begins alike
        const Size size = in_.below(2) ? Size{side(), side()} : video.format().size;
        pix.width = size.width;
        pix.height = size.height;
        pix.pixelformat = fourcc;
        if (!video.is_multiplanar()) pix.sizeimage = data_size;
    }

    void fill_buffer(const VideoNode& video, u32 memory, u32 index) {
        auto& buffer = arg<v4l2_buffer>();
        buffer.index = index;
        buffer.type = video.queue().type();
        buffer.memory = memory;
        const auto place = [&](auto& plane) {
            if (memory != V4L2_MEMORY_USERPTR) return;
            plane.m.userptr = data_address;
            plane.length = data_size;
        };
        if (!video.is_multiplanar()) return place(buffer);
        buffer.length = 3;
        buffer.m.planes = pointer<v4l2_plane>(array_address);
        std::ranges::for_each(array<v4l2_plane>(3), place);
    }

    void fill_video(const VideoNode& video, u32 memory, u32 index) {
        const u32 type = video.queue().type();
        switch (request_.number) {
        case VIDIOC_S_PRIORITY:
        case VIDIOC_ENUM_FMT:
            arg<u32>() = in_.number();
            if (request_.number == VIDIOC_ENUM_FMT) arg<v4l2_fmtdesc>().type = type;
            break;
        case VIDIOC_ENUM_FRAMESIZES:
            arg<v4l2_frmsizeenum>().pixel_format = in_.pick(video.formats(0))->fourcc;
            break;
        case VIDIOC_G_FMT:
        case VIDIOC_TRY_FMT:
        case VIDIOC_S_FMT:
            fill_format(video, arg<v4l2_format>());
            break;
        case VIDIOC_REQBUFS:
            arg<v4l2_requestbuffers>() = {index, type, memory, 0, 0, {}};
            break;
        case VIDIOC_CREATE_BUFS:
            arg<uapi::CreateBuffers>().count = index;
            arg<uapi::CreateBuffers>().memory = memory;
            fill_format(video, arg<uapi::CreateBuffers>().format);
            break;
        case uapi::remove_bufs:
            arg<uapi::RemoveBuffers>() = {index, in_.number(), type, {}};
            break;
        case VIDIOC_QUERYBUF:
        case VIDIOC_PREPARE_BUF:
        case VIDIOC_QBUF:
        case VIDIOC_DQBUF:
            fill_buffer(video, memory, index);
            break;
        case VIDIOC_EXPBUF:
            arg<v4l2_exportbuffer>() = {type, index, 0, 0, 0, {}};
            break;
        case VIDIOC_STREAMON:
        case VIDIOC_STREAMOFF:
            arg<u32>() = type;
            break;
        default:
            break;
        }
    }

    Input& in_;
    const Node& node_;
    Request request_;
};

// Those that have a handler on this kind of node.
std::vector<u32> ioctls_for(const Node& node) {
    std::vector<u32> numbers;
    for (const IoctlTable* table : known_ioctl_tables())
        for (const IoctlRow& row : table->rows())
            if (row.handle && table->is_for(node.entity)) numbers.push_back(row.request);
    return numbers;
}

void spoil_a_word(Input& input, Bytes& bytes) {
    if (bytes.size() < sizeof(u32)) return;
    const size_t word = input.below(bytes.size() / sizeof(u32));
    const u32 value = input.number();
    std::memcpy(&bytes[word * sizeof value], &value, sizeof value);
}

}  // namespace

std::optional<Bytes> Request::memory(Range range) const {
    if (range.address < argument_address || range.size > data_size) return std::nullopt;
    Bytes bytes = range.address == argument_address ? argument
                  : range.address == array_address  ? array
                                                    : filler;
    bytes.resize(range.size);
    return bytes;
}

Request any_request(Input& input, const Node& node) {
    const std::vector<u32> suitable = ioctls_for(node);
    const u32 number = input.rarely() ? input.pick(known_ioctls()).request : input.pick(suitable);
    constexpr u32 memories[] = {V4L2_MEMORY_MMAP, V4L2_MEMORY_USERPTR, V4L2_MEMORY_DMABUF};
    const auto* video = dynamic_cast<const VideoNode*>(node.entity);
    const u32 memory = video && video->queue().count() && !input.rarely() ? video->queue().memory()
                                                                          : input.pick(memories);
    Request request = Composer(input, node, number).compose(memory, input.below(3));
    for (int i = 0; i < 8 && input.byte() >= 192; ++i)
        spoil_a_word(input, input.below(3) == 2 ? request.array : request.argument);
    if (input.rarely()) request.filler = input.take(input.below(64));
    if (input.byte() == 255) request.number ^= 1U << input.below(32);
    return request;
}

std::vector<Request> streaming_requests(Input& input, const Node& node) {
    // A board may give a sub-device the name of a video node, so the entity decides.
    if (!node.entity || node.entity->kind() != NodeKind::video) return {};
    constexpr u32 memories[] = {V4L2_MEMORY_MMAP, V4L2_MEMORY_USERPTR, V4L2_MEMORY_DMABUF};
    const u32 memory = input.pick(memories);
    const auto make = [&](u32 number, u32 index) {
        return Composer(input, node, number).compose(memory, index);
    };
    std::vector requests{make(VIDIOC_REQBUFS, 2), make(VIDIOC_QBUF, 0), make(VIDIOC_QBUF, 1),
                         make(VIDIOC_STREAMON, 0)};
    if (V4L2_TYPE_IS_OUTPUT(dynamic_cast<VideoNode&>(*node.entity).queue().type()))
        requests[1].filler = input.take(input.below(64));
    return requests;
}

}  // namespace subdevsim::fuzz
