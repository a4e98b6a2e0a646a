// The camera hardware of the Raspberry Pi 4, as Raspberry Pi's own kernel drives it.
#pragma once

#include <memory>

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::vc4 {

std::unique_ptr<Entity> make_unicam_image(Setting& entity);
std::unique_ptr<Entity> make_unicam_embedded(Setting& entity);

std::unique_ptr<Entity> make_isp(Setting& entity);
std::unique_ptr<Entity> make_isp_input(Setting& entity);
std::unique_ptr<Entity> make_isp_capture(Setting& entity);
std::unique_ptr<Entity> make_isp_statistics(Setting& entity);

}  // namespace subdevsim::vc4
