// vimc's own controls. Our sensor and debayer obey them where a board declares them.
#pragma once

#include "uapi/types.hpp"

namespace subdevsim {

inline constexpr u32 cid_debayer_window = 0x00f0f001;
inline constexpr u32 cid_show_information = 0x00f0f002;

enum ShownInformation { show_all, show_counters, show_nothing };

}  // namespace subdevsim
