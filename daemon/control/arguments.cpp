#include "daemon/control/arguments.hpp"

#include <cstring>

#include "drivers/base/text.hpp"
#include "drivers/core/call/abi_values.hpp"

namespace subdevsim {
namespace {

using namespace uapi;

enum class FieldKind : u8 {
    number,
    integer,
    wide,
    text,
    code,
    fourcc,
    which,
    target,
    rect,
    fraction,
    bus_format
};

struct Field {
    const char* name;
    size_t offset;
    size_t size;
    FieldKind kind = FieldKind::number;
};

struct ArgumentLayout {
    std::vector<u32> requests;
    std::vector<Field> fields;
};

template <class T>
T load(std::span<const u8> bytes, size_t offset = 0) {
    T value{};
    std::memcpy(&value, &bytes[offset], sizeof value);
    return value;
}

template <class T>
std::vector<T> load_array(std::span<const u8> bytes) {
    std::vector<T> items(bytes.size() / sizeof(T));
    for (size_t i = 0; i < items.size(); ++i) items[i] = load<T>(bytes, i * sizeof(T));
    return items;
}

Json target_name(u32 target) {
    const std::map<u32, const char*> names = {{V4L2_SEL_TGT_CROP, "CROP"},
                                              {V4L2_SEL_TGT_CROP_DEFAULT, "CROP_DEFAULT"},
                                              {V4L2_SEL_TGT_CROP_BOUNDS, "CROP_BOUNDS"},
                                              {V4L2_SEL_TGT_NATIVE_SIZE, "NATIVE_SIZE"},
                                              {V4L2_SEL_TGT_COMPOSE, "COMPOSE"},
                                              {V4L2_SEL_TGT_COMPOSE_BOUNDS, "COMPOSE_BOUNDS"}};
    return names.contains(target) ? names.at(target) : std::to_string(target);
}

Json field_value(const Field& field, std::span<const u8> bytes) {
    bytes = bytes.subspan(field.offset, field.size);
    u32 number = 0;
    std::memcpy(&number, bytes.data(), std::min(bytes.size(), sizeof number));
    switch (field.kind) {
    case FieldKind::number:
        return number;
    case FieldKind::integer:
        return field.size == sizeof(s64) ? load<s64>(bytes) : load<s32>(bytes);
    case FieldKind::wide:
        return load<u64>(bytes);
    case FieldKind::text:
        return std::string(bytes.begin(), std::ranges::find(bytes, 0));
    case FieldKind::code:
        return bus_code_name(number);
    case FieldKind::fourcc:
        return fourcc_name(number);
    case FieldKind::which:
        return number == V4L2_SUBDEV_FORMAT_TRY      ? "TRY"
               : number == V4L2_SUBDEV_FORMAT_ACTIVE ? "ACTIVE"
                                                     : std::to_string(number);
    case FieldKind::target:
        return target_name(number);
    case FieldKind::rect:
        return as_json(from_v4l2(load<v4l2_rect>(bytes)));
    case FieldKind::fraction:
        return as_json(from_v4l2(load<v4l2_fract>(bytes)));
    case FieldKind::bus_format:
        return as_json(Format::from(load<v4l2_mbus_framefmt>(bytes)));
    }
    return nullptr;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define N(member)                                       \
    Field {                                             \
        #member, offsetof(T, member), sizeof(T::member) \
    }
#define AS(kind, member)                                                 \
    Field {                                                              \
        #member, offsetof(T, member), sizeof(T::member), FieldKind::kind \
    }
#define FIELDS(Type, ...)                       \
    [] {                                        \
        using T = Type;                         \
        return std::vector<Field>{__VA_ARGS__}; \
    }()
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
const std::vector<ArgumentLayout>& argument_layouts() {
    static const std::vector<ArgumentLayout> layouts = {
        {{MEDIA_IOC_DEVICE_INFO}, FIELDS(media_device_info, AS(text, driver), AS(text, model),
            AS(text, serial), AS(text, bus_info), N(hw_revision))},
        {{MEDIA_IOC_ENUM_ENTITIES}, FIELDS(media_entity_desc, N(id), AS(text, name), N(type),
            N(flags), N(pads), N(links))},
        {{MEDIA_IOC_ENUM_LINKS}, FIELDS(media_links_enum, N(entity))},
        {{MEDIA_IOC_SETUP_LINK}, FIELDS(media_link_desc, N(source.entity), N(source.index),
            N(sink.entity), N(sink.index), N(flags))},
        {{MEDIA_IOC_G_TOPOLOGY}, FIELDS(media_v2_topology, AS(wide, topology_version),
            N(num_entities), N(num_interfaces), N(num_pads), N(num_links))},

        {{VIDIOC_SUBDEV_QUERYCAP}, FIELDS(v4l2_subdev_capability, N(version), N(capabilities))},
        {{subdev_g_client_cap, subdev_s_client_cap},
            FIELDS(SubdevClientCap, AS(wide, capabilities))},
        {{VIDIOC_SUBDEV_G_FMT, VIDIOC_SUBDEV_S_FMT}, FIELDS(SubdevFormat, AS(which, which), N(pad),
            N(stream), AS(bus_format, format))},
        {{VIDIOC_SUBDEV_ENUM_MBUS_CODE}, FIELDS(SubdevCodeEnum, AS(which, which), N(pad), N(stream),
            N(index), AS(code, code))},
        {{VIDIOC_SUBDEV_ENUM_FRAME_SIZE}, FIELDS(SubdevSizeEnum, AS(which, which), N(pad),
            N(stream), N(index), AS(code, code), N(min_width), N(max_width), N(min_height),
            N(max_height))},
        {{VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL}, FIELDS(SubdevIntervalEnum, AS(which, which), N(pad),
            N(stream), N(index), AS(code, code), N(width), N(height), AS(fraction, interval))},
        {{VIDIOC_SUBDEV_G_FRAME_INTERVAL, VIDIOC_SUBDEV_S_FRAME_INTERVAL},
            FIELDS(SubdevInterval, AS(which, which), N(pad), N(stream), AS(fraction, interval))},
        {{VIDIOC_SUBDEV_G_SELECTION, VIDIOC_SUBDEV_S_SELECTION}, FIELDS(SubdevSelection,
            AS(which, which), N(pad), N(stream), AS(target, target), N(flags), AS(rect, r))},
        {{VIDIOC_SUBDEV_G_CROP, VIDIOC_SUBDEV_S_CROP},
            FIELDS(SubdevCrop, AS(which, which), N(pad), N(stream), AS(rect, rect))},
        {{subdev_g_routing, subdev_s_routing},
            FIELDS(SubdevRouting, AS(which, which), N(len_routes), N(num_routes))},

        {{VIDIOC_QUERYCTRL}, FIELDS(v4l2_queryctrl, N(id), AS(text, name), N(type),
            AS(integer, minimum), AS(integer, maximum), N(step), AS(integer, default_value),
            N(flags))},
        {{VIDIOC_QUERY_EXT_CTRL}, FIELDS(v4l2_query_ext_ctrl, N(id), AS(text, name), N(type),
            AS(integer, minimum), AS(integer, maximum), AS(wide, step), AS(integer, default_value),
            N(flags), N(elem_size), N(elems))},
        {{VIDIOC_QUERYMENU}, FIELDS(v4l2_querymenu, N(id), N(index))},
        {{VIDIOC_G_CTRL, VIDIOC_S_CTRL}, FIELDS(v4l2_control, N(id), AS(integer, value))},
        {{VIDIOC_G_EXT_CTRLS, VIDIOC_S_EXT_CTRLS, VIDIOC_TRY_EXT_CTRLS},
            FIELDS(v4l2_ext_controls, N(which), N(count), N(error_idx))},
        {{VIDIOC_SUBSCRIBE_EVENT, VIDIOC_UNSUBSCRIBE_EVENT},
            FIELDS(v4l2_event_subscription, N(type), N(id), N(flags))},
        {{VIDIOC_DQEVENT}, FIELDS(v4l2_event, N(type), N(id), N(sequence), N(pending))},

        {{VIDIOC_QUERYCAP}, FIELDS(v4l2_capability, AS(text, driver), AS(text, card),
            AS(text, bus_info), N(capabilities), N(device_caps))},
        {{VIDIOC_G_PRIORITY, VIDIOC_S_PRIORITY}, {{"priority", 0, 4}}},
        {{VIDIOC_G_INPUT, VIDIOC_S_INPUT, VIDIOC_G_OUTPUT, VIDIOC_S_OUTPUT}, {{"index", 0, 4}}},
        {{VIDIOC_STREAMON, VIDIOC_STREAMOFF}, {{"type", 0, 4}}},
        {{VIDIOC_ENUMINPUT}, FIELDS(v4l2_input, N(index), AS(text, name))},
        {{VIDIOC_ENUMOUTPUT}, FIELDS(v4l2_output, N(index), AS(text, name))},
        {{VIDIOC_ENUM_FMT}, FIELDS(v4l2_fmtdesc, N(type), N(index), AS(code, mbus_code),
            AS(fourcc, pixelformat), N(flags))},
        {{VIDIOC_ENUM_FRAMESIZES}, FIELDS(v4l2_frmsizeenum, N(index), AS(fourcc, pixel_format),
            N(type))},
        {{VIDIOC_G_FMT, VIDIOC_TRY_FMT, VIDIOC_S_FMT}, FIELDS(v4l2_format, N(type))},
        {{VIDIOC_REQBUFS}, FIELDS(v4l2_requestbuffers, N(type), N(memory), N(count))},
        {{VIDIOC_CREATE_BUFS}, FIELDS(CreateBuffers, N(format.type), N(memory), N(index), N(count))},
        {{remove_bufs}, FIELDS(RemoveBuffers, N(type), N(index), N(count))},
        {{VIDIOC_QUERYBUF, VIDIOC_PREPARE_BUF, VIDIOC_QBUF, VIDIOC_DQBUF}, FIELDS(v4l2_buffer,
            N(type), N(memory), N(index), N(flags), N(sequence), N(bytesused), N(length),
            AS(integer, timestamp.tv_sec), AS(integer, timestamp.tv_usec))},
        {{VIDIOC_EXPBUF}, FIELDS(v4l2_exportbuffer, N(type), N(index), N(plane), N(flags))},
        {{VIDIOC_BIND_CONTEXT, VIDIOC_SUBDEV_BIND_CONTEXT}, FIELDS(v4l2_context, N(context_fd))},
    };
    return layouts;
}
// clang-format on

std::vector<Field> memory_format_fields(u32 type) {
    if (type == V4L2_BUF_TYPE_META_CAPTURE || type == V4L2_BUF_TYPE_META_OUTPUT)
        return FIELDS(MetaFormat, AS(fourcc, dataformat), N(buffersize), N(width), N(height));
    if (V4L2_TYPE_IS_MULTIPLANAR(type))
        return FIELDS(v4l2_pix_format_mplane, AS(fourcc, pixelformat), N(width), N(height),
                      N(num_planes));
    return FIELDS(v4l2_pix_format, AS(fourcc, pixelformat), N(width), N(height), N(bytesperline),
                  N(sizeimage));
}

std::vector<Field> frame_size_fields(u32 type) {
    if (type == V4L2_FRMSIZE_TYPE_DISCRETE)
        return FIELDS(v4l2_frmsizeenum, N(discrete.width), N(discrete.height));
    return FIELDS(v4l2_frmsizeenum, N(stepwise.min_width), N(stepwise.max_width),
                  N(stepwise.min_height), N(stepwise.max_height));
}

#undef N
#undef AS
#undef FIELDS

// A name like "source.entity" makes a nested object.
void add_fields(Json& object, const std::vector<Field>& fields, std::span<const u8> bytes) {
    for (const Field& field : fields) {
        Json* slot = &object;
        for (const std::string_view part : split(field.name, '.'))
            slot = &(*slot)[std::string(part)];
        *slot = field_value(field, bytes);
    }
}

Json route_list(const ArgumentView& view) {
    auto routes = load_array<SubdevRoute>(view.array);
    routes.resize(std::min<size_t>(routes.size(), load<SubdevRouting>(view.argument).num_routes));
    Json list = Json::array();
    for (const SubdevRoute& r : routes)
        list.push_back(as_json(Route{{r.sink_pad, r.sink_stream},
                                     {r.source_pad, r.source_stream},
                                     (r.flags & route_active) != 0}));
    return list;
}

Json control_list(const ArgumentView& view, const Entity* entity) {
    Json list = Json::array();
    for (const v4l2_ext_control& entry : load_array<v4l2_ext_control>(view.array)) {
        const Control* control = entity ? entity->controls().find(entry.id) : nullptr;
        Json& item = list.emplace_back(Json{{"id", u32{entry.id}}});
        if (control) item["name"] = control->spec().name;
        if (control && control->has_payload())
            item["size"] = u32{entry.size};
        else
            item["value"] = control && !control->is_int() ? s64{entry.value64} : s64{entry.value};
    }
    return list;
}

// What depends on other fields, or lies outside the structure.
void add_details(Json& object, u32 request, const ArgumentView& view, const Entity* entity) {
    switch (request) {
    case subdev_g_routing:
    case subdev_s_routing:
        object["routes"] = route_list(view);
        return;
    case VIDIOC_G_EXT_CTRLS:
    case VIDIOC_S_EXT_CTRLS:
    case VIDIOC_TRY_EXT_CTRLS:
        object["controls"] = control_list(view, entity);
        return;
    case VIDIOC_G_CTRL:
    case VIDIOC_S_CTRL:
        if (const Control* control =
                entity ? entity->controls().find(load<u32>(view.argument)) : nullptr)
            object["name"] = control->spec().name;
        return;
    case VIDIOC_G_FMT:
    case VIDIOC_TRY_FMT:
    case VIDIOC_S_FMT:
        return add_fields(object, memory_format_fields(load<u32>(view.argument)),
                          view.argument.subspan(offsetof(v4l2_format, fmt)));
    case VIDIOC_ENUM_FRAMESIZES:
        return add_fields(object, frame_size_fields(load<v4l2_frmsizeenum>(view.argument).type),
                          view.argument);
    case VIDIOC_DQEVENT: {
        const auto event = load<v4l2_event>(view.argument);
        if (event.type == V4L2_EVENT_FRAME_SYNC)
            object["frame_sequence"] = event.u.frame_sync.frame_sequence;
        if (event.type == V4L2_EVENT_CTRL)
            object.update({{"changes", event.u.ctrl.changes}, {"value", event.u.ctrl.value}});
        return;
    }
    default:
        return;
    }
}

}  // namespace

Json decode_argument(u32 request, const ArgumentView& view, const Entity* entity) {
    Json object;
    if (view.argument.empty()) return object;
    for (const ArgumentLayout& layout : argument_layouts()) {
        if (!std::ranges::count(layout.requests, request)) continue;
        add_fields(object, layout.fields, view.argument);
        add_details(object, request, view, entity);
    }
    return object;
}

}  // namespace subdevsim
