// Small pictures and videos of every kind that we read ourselves.
#pragma once

#include <span>

#include "drivers/scene/footage/footage.hpp"

namespace subdevsim::fuzz {

const std::vector<std::string>& footage_samples();
// Gives each whole chunk of a PNG its checksum, or libpng would refuse nearly every mutation.
void mend_png_checksums(std::string& png);
FootageFile file_with(std::span<const u8> bytes);

}  // namespace subdevsim::fuzz
