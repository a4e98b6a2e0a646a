#include "drivers/core/v4l2/v4l2_file.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/controls/control_ioctls.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/media/media_file.hpp"

namespace subdevsim {

V4l2File::V4l2File(Node& node) : OpenFile(node), entity_(node.entity), events_([this] { wake(); }) {
    device().count_priority(priority_, 1);
}

V4l2File::~V4l2File() {
    device().count_priority(priority_, -1);
}

void V4l2File::set_priority(u32 priority) {
    if (priority < V4L2_PRIORITY_BACKGROUND || priority > V4L2_PRIORITY_RECORD)
        refuse(EINVAL, "there is no priority {}", priority);
    device().count_priority(std::exchange(priority_, priority), -1);
    device().count_priority(priority_, 1);
}

Entity& V4l2File::bind_context(const Ioctl& ioctl, u32 media_descriptor, bool busy) {
    if (!entity_->has_contexts()) ioctl.unsupported();
    auto* media = dynamic_cast<MediaFile*>(ioctl.file(static_cast<int>(media_descriptor)));
    if (!media || &media->device() != &device())
        refuse(EINVAL, "descriptor {} is no open media node of this device",
               static_cast<int>(media_descriptor));
    if (context_) refuse(EINVAL, "the file is already bound to a context");
    if (busy) refuse(EBUSY, "the file owns buffers");
    context_ = media->context(ioctl.call().pid());
    entity_ = &context_->twin_of(*entity_);
    return *entity_;
}

void V4l2File::handle(Ioctl& ioctl) {
    Entity& entity = *entity_;
    if (!entity.controls().empty() && handle_control_ioctl(ioctl, entity.controls(), this)) return;
    if (!entity.has_events()) ioctl.unsupported();

    switch (ioctl.request()) {
    case VIDIOC_LOG_STATUS:
        for (const auto& [id, control] : entity.controls().all())
            if (!control->has_payload() && !control->has_flag(V4L2_CTRL_FLAG_WRITE_ONLY))
                device().host().log_detail(fmt::format("{}: {} is {}", quote(entity.name()),
                                                       quote(control->spec().name),
                                                       control->value()));
        return;
    case VIDIOC_SUBSCRIBE_EVENT:
        return subscribe(ioctl.argument<v4l2_event_subscription>());
    case VIDIOC_UNSUBSCRIBE_EVENT:
        events_.unsubscribe(ioctl.argument<v4l2_event_subscription>());
        return wake();
    case VIDIOC_DQEVENT:
        if (events_.empty()) wait_or_refuse(ioctl.call(), ENOENT, "no event is pending");
        ioctl.argument<v4l2_event>() = events_.take();
        return wake();
    default:
        ioctl.unsupported();
    }
}

void V4l2File::subscribe(const v4l2_event_subscription& wanted) {
    Entity& entity = *entity_;
    if (wanted.type == V4L2_EVENT_CTRL)
        events_.subscribe_control(wanted, find_control(entity.controls(), wanted.id), this);
    else if (entity.sends_event(wanted.type) &&
             (wanted.type != V4L2_EVENT_FRAME_SYNC || wanted.id == 0))
        events_.subscribe(wanted, entity.events);
    else
        refuse(EINVAL, "the entity sends no event of type {} with id {}", wanted.type, wanted.id);
}

}  // namespace subdevsim
