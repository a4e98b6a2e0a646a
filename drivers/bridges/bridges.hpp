// Chips that receive digital video, and the video node that goes with them.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_hdmi_bridge(Setting& entity);
std::unique_ptr<Entity> make_hdmi_capture(Setting& entity);

}  // namespace subdevsim
