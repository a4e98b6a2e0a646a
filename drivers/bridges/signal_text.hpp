// An input's signal, as a scene or a board names it.
#pragma once

#include <string>
#include <string_view>

#include "drivers/core/v4l2/signal_receiver.hpp"

namespace subdevsim {

// "none", "unstable" or timings. Throws a std::runtime_error that names the cause.
InputSignal parse_signal(std::string_view text);
std::string to_text(const InputSignal& signal);

}  // namespace subdevsim
