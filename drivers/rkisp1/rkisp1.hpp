// Rockchip's ISP1 as the RK3399 has it, with the habits of Linux 6.12's rkisp1 driver.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::rkisp1 {

std::unique_ptr<Entity> make_csi(Setting& entity);
std::unique_ptr<Entity> make_isp(Setting& entity);
std::unique_ptr<Entity> make_resizer(Setting& entity);
std::unique_ptr<Entity> make_capture(Setting& entity);
std::unique_ptr<Entity> make_params(Setting& entity);
std::unique_ptr<Entity> make_stats(Setting& entity);

}  // namespace subdevsim::rkisp1
