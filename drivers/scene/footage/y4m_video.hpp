#pragma once

#include "drivers/scene/footage/reel.hpp"

namespace subdevsim {

bool is_y4m(const FootageFile& file);
Reel y4m_reel(const std::shared_ptr<const FootageFile>& file);

}  // namespace subdevsim
