// Reads a control's value, as the bytes that the ABI has for it.
#pragma once

#include "drivers/core/controls/control.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

Bytes read_area_bytes(const Setting& size);
Bytes read_structure_bytes(const Setting& hex);
// Gives the control the value that it starts with. If `unchecked`, a number may be out of range.
void read_present_value(const Setting& value, Control& control, bool unchecked);

}  // namespace subdevsim
