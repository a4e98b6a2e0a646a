#include "drivers/contexts/context_ioctls.hpp"

#include "drivers/contexts/contexts.hpp"
#include "drivers/core/call/field_sink.hpp"
#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/v4l2/v4l2_file.hpp"

namespace subdevsim {
namespace {

bool entity_has_contexts(const Entity& entity) {
    return Contexts::of(entity.device()).has_contexts(entity);
}

template <class Argument>
void bind_context(V4l2File& file, Ioctl& ioctl) {
    const auto descriptor = static_cast<int>(ioctl.argument<Argument>().context_fd);
    const OpenFile* media = ioctl.file(descriptor);
    if (!media || media->node().entity || &media->device() != &file.device())
        refuse(EINVAL, "descriptor {} is no open media node of this device", descriptor);
    if (Contexts::of(file.entity().device()).is_context())
        refuse(EINVAL, "the file is already bound to a context");
    if (file.owns_buffers()) refuse(EBUSY, "the file owns buffers");
    file.switch_to(Contexts::of(file.device()).twin_for(*media, file.entity(), ioctl.call().pid()));
}

void print_context(FieldSink& out, const PrintedArgument& argument) {
    out.number("context_fd", argument.as<v4l2_context>().context_fd);
}

}  // namespace

const IoctlTable& video_context_ioctls() {
    static const IoctlTable table(
        IoctlNodes::video, {{NAMED_IOCTL(VIDIOC_BIND_CONTEXT), handler<bind_context<v4l2_context>>,
                             print_context, entity_has_contexts}});
    return table;
}

const IoctlTable& subdev_context_ioctls() {
    static const IoctlTable table(
        IoctlNodes::subdev,
        {{NAMED_IOCTL(VIDIOC_SUBDEV_BIND_CONTEXT), handler<bind_context<v4l2_subdev_bind_context>>,
          print_context, entity_has_contexts}});
    return table;
}

}  // namespace subdevsim
