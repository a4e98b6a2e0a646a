// The EDID, by which a receiver tells a source what it can show.
#pragma once

#include <linux/videodev2.h>

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "uapi/types.hpp"

namespace subdevsim {

inline constexpr size_t edid_block_size = 128;

// Two blocks that offer stereo audio, and the CEA-861 timings within these limits.
std::vector<u8> edid_for(const v4l2_dv_timings_cap& cap);

// Why a driver would refuse it, or nothing. Drivers check only the CEC address, not the checksums.
std::string edid_defect(std::span<const u8> edid);

// Hex digits, with a blank after each 16 bytes.
std::string edid_text(std::span<const u8> edid);
// Skips white space. Throws a std::runtime_error that names the cause.
std::vector<u8> parse_edid(std::string_view text);

}  // namespace subdevsim
