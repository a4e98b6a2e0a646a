// Intel's IPU3, as Linux 6.12 drives it: the CIO2 receiver, and the ImgU, an ISP that works from
// memory to memory.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::ipu3 {

std::unique_ptr<Entity> make_csi2(Setting& entity);
std::unique_ptr<Entity> make_cio2(Setting& entity);

std::unique_ptr<Entity> make_imgu(Setting& entity);
std::unique_ptr<Entity> make_input(Setting& entity);
std::unique_ptr<Entity> make_parameters(Setting& entity);
// The main output or the viewfinder, according to the pad that it is linked to.
std::unique_ptr<Entity> make_output(Setting& entity);
std::unique_ptr<Entity> make_statistics(Setting& entity);

}  // namespace subdevsim::ipu3
