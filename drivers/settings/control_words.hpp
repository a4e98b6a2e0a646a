// A board's words for controls, and its limits on them.
#pragma once

#include <linux/videodev2.h>

#include "drivers/settings/setting.hpp"

namespace subdevsim {

inline constexpr u64 max_control_bytes = 64 << 10;
inline constexpr u64 max_entity_control_bytes = 256 << 10;

inline constexpr Named<u32> control_type_names[] = {{"integer", V4L2_CTRL_TYPE_INTEGER},
                                                    {"integer64", V4L2_CTRL_TYPE_INTEGER64},
                                                    {"boolean", V4L2_CTRL_TYPE_BOOLEAN},
                                                    {"menu", V4L2_CTRL_TYPE_MENU},
                                                    {"integer-menu", V4L2_CTRL_TYPE_INTEGER_MENU},
                                                    {"bitmask", V4L2_CTRL_TYPE_BITMASK},
                                                    {"button", V4L2_CTRL_TYPE_BUTTON},
                                                    {"string", V4L2_CTRL_TYPE_STRING},
                                                    {"area", V4L2_CTRL_TYPE_AREA},
                                                    {"u8", V4L2_CTRL_TYPE_U8},
                                                    {"u16", V4L2_CTRL_TYPE_U16},
                                                    {"u32", V4L2_CTRL_TYPE_U32},
                                                    {"class", V4L2_CTRL_TYPE_CTRL_CLASS}};

inline constexpr Named<u32> control_flag_names[] = {
    {"read-only", V4L2_CTRL_FLAG_READ_ONLY},
    {"write-only", V4L2_CTRL_FLAG_WRITE_ONLY},
    {"volatile", V4L2_CTRL_FLAG_VOLATILE},
    {"inactive", V4L2_CTRL_FLAG_INACTIVE},
    {"grabbed", V4L2_CTRL_FLAG_GRABBED},
    {"modify-layout", V4L2_CTRL_FLAG_MODIFY_LAYOUT},
    {"slider", V4L2_CTRL_FLAG_SLIDER},
    {"update", V4L2_CTRL_FLAG_UPDATE},
    {"execute-on-write", V4L2_CTRL_FLAG_EXECUTE_ON_WRITE},
    {"disabled", V4L2_CTRL_FLAG_DISABLED},
    {"dynamic-array", V4L2_CTRL_FLAG_DYNAMIC_ARRAY}};

// "White Balance, Automatic" is white_balance_automatic, as in v4l2-ctl.
std::string control_key(std::string_view name);

}  // namespace subdevsim
