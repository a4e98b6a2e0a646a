// The two formats of parameter buffers. Both say, for each module, whether to configure it, and
// whether to switch it on or off.
#pragma once

#include <span>

#include "drivers/rkisp1/registers.hpp"

namespace subdevsim::rkisp1 {

// Each refuses a payload that the driver would, with EINVAL.
void check_fixed_params(std::span<const u8> payload);
void check_ext_params(std::span<const u8> payload);

// These take only payloads that have passed their check.
void apply_fixed_params(std::span<const u8> payload, Registers& registers);
// `enabled_blocks` has a bit for each type that the driver believes to be switched on.
void apply_ext_params(std::span<const u8> payload, Registers& registers, u32& enabled_blocks);

}  // namespace subdevsim::rkisp1
