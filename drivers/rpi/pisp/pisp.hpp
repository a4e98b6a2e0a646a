// The Raspberry Pi 5's camera hardware: RP1's front end (rp1-cfe), and the back end (pispbe).
#pragma once

#include <memory>

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::pisp {

std::unique_ptr<Entity> make_csi2(Setting& entity);
std::unique_ptr<Entity> make_front_end(Setting& entity);
std::unique_ptr<Entity> make_front_end_node(Setting& entity);
std::unique_ptr<Entity> make_back_end(Setting& entity);
std::unique_ptr<Entity> make_back_end_node(Setting& entity);

}  // namespace subdevsim::pisp
