#include "drivers/core/v4l2/v4l2_file.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/call/field_sink.hpp"
#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/controls/control_ioctls.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/v4l2/signal_receiver.hpp"

namespace subdevsim {
namespace {

bool offers_events(const Entity& entity) {
    return entity.has_events();
}

bool offers_log_status(const Entity& entity) {
    return entity.logs_status();
}

void log_status(const Entity& entity, Ioctl& /*ioctl*/) {
    for (const auto& [id, control] : entity.controls().all())
        if (!control->has_payload() && !control->has_flag(V4L2_CTRL_FLAG_WRITE_ONLY))
            entity.device().host().log_detail(fmt::format("{}: {} is {}", quote(entity.name()),
                                                          quote(control->spec().name),
                                                          control->value()));
}

Signal<const v4l2_event&>& sender_of_event(Entity& entity, u32 type) {
    SignalReceiver* receiver =
        type == V4L2_EVENT_SOURCE_CHANGE ? signal_receiver_of(entity) : nullptr;
    return receiver ? receiver->source_changes : entity.events;
}

void print_subscription(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_event_subscription>();
    out.number("type", arg.type);
    out.number("id", arg.id);
    out.number("flags", arg.flags);
}

void print_event(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_event>();
    out.number("type", arg.type);
    out.number("id", arg.id);
    out.number("sequence", arg.sequence);
    out.number("pending", arg.pending);
    if (arg.type == V4L2_EVENT_FRAME_SYNC)
        out.number("frame_sequence", arg.u.frame_sync.frame_sequence);
    if (arg.type == V4L2_EVENT_SOURCE_CHANGE) out.number("changes", arg.u.src_change.changes);
    if (arg.type == V4L2_EVENT_CTRL) {
        out.number("changes", arg.u.ctrl.changes);
        out.number("value", arg.u.ctrl.value);
    }
}

}  // namespace

const IoctlTable& V4l2File::ioctls() {
    // clang-format off
    static const IoctlTable table(IoctlNodes::v4l2, {
        {NAMED_IOCTL(VIDIOC_LOG_STATUS), handler<log_status>, nullptr, offers_log_status},
        {NAMED_IOCTL(VIDIOC_SUBSCRIBE_EVENT), handler<&V4l2File::subscribe>, print_subscription,
            offers_events},
        {NAMED_IOCTL(VIDIOC_UNSUBSCRIBE_EVENT), handler<&V4l2File::unsubscribe>,
            print_subscription, offers_events},
        {NAMED_IOCTL(VIDIOC_DQEVENT), handler<&V4l2File::dequeue_event>, print_event,
            offers_events},
    });
    // clang-format on
    return table;
}

Entity& entity_of(OpenFile& file) {
    return static_cast<V4l2File&>(file).entity();
}

V4l2File::V4l2File(Node& node) : OpenFile(node), entity_(node.entity), events_([this] { wake(); }) {
    device().count_priority(priority_, 1);
}

V4l2File::~V4l2File() {
    device().count_priority(priority_, -1);
}

void V4l2File::get_priority(u32& priority) const {
    priority = device().highest_priority();
}

void V4l2File::set_priority(u32 priority) {
    if (priority < V4L2_PRIORITY_BACKGROUND || priority > V4L2_PRIORITY_RECORD)
        refuse(EINVAL, "there is no priority {}", priority);
    device().count_priority(std::exchange(priority_, priority), -1);
    device().count_priority(priority_, 1);
}

void V4l2File::switch_to(Entity& entity) {
    other_device_ = entity.device().shared_from_this();
    entity_ = &entity;
    on_entity_switched();
}

void V4l2File::handle(Ioctl& ioctl) {
    const IoctlRow& row = ioctl.offered_row(entity_);
    if (row.has_flag(IoctlRow::needs_priority) && entity_->kind() == NodeKind::video &&
        priority_ < device().highest_priority())
        refuse(EBUSY, "another file has a higher priority");
    row.handle(*this, ioctl);
}

void V4l2File::dequeue_event(Ioctl& ioctl) {
    if (events_.empty()) wait_or_refuse(ioctl.call(), ENOENT, "no event is pending");
    ioctl.argument<v4l2_event>() = events_.take();
    wake();
}

void V4l2File::unsubscribe(const v4l2_event_subscription& wanted) {
    events_.unsubscribe(wanted);
    wake();
}

void V4l2File::subscribe(const v4l2_event_subscription& wanted) {
    Entity& entity = *entity_;
    if (wanted.type == V4L2_EVENT_CTRL)
        events_.subscribe_control(wanted, find_control(entity.controls(), wanted.id), this);
    else if (entity.sends_event(wanted.type) &&
             (wanted.type != V4L2_EVENT_FRAME_SYNC || wanted.id == 0))
        events_.subscribe(wanted, sender_of_event(entity, wanted.type));
    else
        refuse(EINVAL, "the entity sends no event of type {} with id {}", wanted.type, wanted.id);
}

}  // namespace subdevsim
