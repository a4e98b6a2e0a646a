// NXP's Image Sensing Interface, and the CSI-2 receiver before it, as Linux 6.12 drives them.
#pragma once

#include <memory>

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::isi {

std::unique_ptr<Entity> make_csis(Setting& entity);
std::unique_ptr<Entity> make_crossbar(Setting& entity);
std::unique_ptr<Entity> make_pipe(Setting& entity);
std::unique_ptr<Entity> make_capture(Setting& entity);

}  // namespace subdevsim::isi
