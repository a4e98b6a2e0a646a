#include "drivers/core/call/ioctl_table.hpp"

#include <algorithm>

#include "drivers/core/controls/control_ioctls.hpp"
#include "drivers/core/media/media_file.hpp"
#include "drivers/core/subdev/subdev_file.hpp"
#include "drivers/core/v4l2/unanswered_ioctls.hpp"
#include "drivers/core/video/video_file.hpp"

namespace subdevsim {
namespace {

const IoctlRow* find_in_tables(std::span<const IoctlTable* const> tables, const Entity* entity,
                               u32 request) {
    for (const IoctlTable* table : tables)
        if (const IoctlRow* row = table->find(request); row && table->is_for(entity)) return row;
    return nullptr;
}

}  // namespace

IoctlTable::IoctlTable(IoctlNodes nodes, std::initializer_list<IoctlRow> rows)
    : nodes_(nodes), rows_(rows) {
    std::ranges::sort(rows_, {}, &IoctlRow::request);
}

bool IoctlTable::is_for(const Entity* entity) const {
    if (!entity) return nodes_ == IoctlNodes::media;
    const bool is_video = entity->kind() == NodeKind::video;
    return nodes_ == IoctlNodes::v4l2 ||
           nodes_ == (is_video ? IoctlNodes::video : IoctlNodes::subdev);
}

const IoctlRow* IoctlTable::find(u32 request) const {
    const auto found = std::ranges::lower_bound(rows_, request, {}, &IoctlRow::request);
    return found != rows_.end() && found->request == request ? &*found : nullptr;
}

std::span<const IoctlTable* const> core_ioctl_tables() {
    static const IoctlTable* const tables[] = {
        &SubdevFile::ioctls(),       &VideoFile::ioctls(),      &control_ioctls(),
        &V4l2File::ioctls(),         &MediaFile::ioctls(),      &unanswered_video_ioctls(),
        &unanswered_subdev_ioctls(), &unanswered_debug_ioctls()};
    return tables;
}

const IoctlRow* find_ioctl(const Entity* entity, u32 request) {
    if (entity)
        if (const IoctlRow* row = find_in_tables(entity->ioctl_tables(), entity, request))
            return row;
    return find_in_tables(core_ioctl_tables(), entity, request);
}

const IoctlRow* find_core_ioctl(u32 request) {
    for (const IoctlTable* table : core_ioctl_tables())
        if (const IoctlRow* row = table->find(request)) return row;
    return nullptr;
}

}  // namespace subdevsim
