#include "drivers/core/media/entity.hpp"

#include <fmt/core.h>

#include "drivers/base/refusal.hpp"
#include "drivers/base/text.hpp"

namespace subdevsim {

std::string to_string(const Pad& pad) {
    return fmt::format("{}:{}", quote(pad.entity->name()), pad.index);
}

std::string to_string(const Link& link) {
    return to_string(*link.source) + " -> " + to_string(*link.sink);
}

void check_not_streaming(const Link& link) {
    if (!(link.flags & MEDIA_LNK_FL_DYNAMIC) && link.is_streaming())
        refuse(EBUSY, "link {} is streaming", to_string(link));
}

void Entity::add_pads(u32 count, u32 flags) {
    for (u32 i = 0; i < count; ++i) pads_.push_back({this, static_cast<u32>(pads_.size()), flags});
}

}  // namespace subdevsim
