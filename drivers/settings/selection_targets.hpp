#pragma once

#include <linux/v4l2-common.h>

#include "drivers/settings/setting.hpp"

namespace subdevsim {

// A board's keys for the rectangles of a pad or a node.
inline constexpr Named<u32> selection_target_names[] = {
    {"native_size", V4L2_SEL_TGT_NATIVE_SIZE},
    {"crop_bounds", V4L2_SEL_TGT_CROP_BOUNDS},
    {"crop_default", V4L2_SEL_TGT_CROP_DEFAULT},
    {"crop", V4L2_SEL_TGT_CROP},
    {"compose_bounds", V4L2_SEL_TGT_COMPOSE_BOUNDS},
    {"compose_default", V4L2_SEL_TGT_COMPOSE_DEFAULT},
    {"compose_padded", V4L2_SEL_TGT_COMPOSE_PADDED},
    {"compose", V4L2_SEL_TGT_COMPOSE}};

}  // namespace subdevsim
