#include "drivers/bridges/signal_text.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "drivers/base/text.hpp"
#include "drivers/bridges/dv_text.hpp"
#include "drivers/bridges/dv_timings.hpp"

namespace subdevsim {

InputSignal parse_signal(std::string_view text) {
    const std::string word = lowercase(text);
    if (word == "none") return {};
    if (word == "unstable") return {InputSignal::Kind::unstable};
    if (word.find_first_of("0123456789") == std::string::npos)
        throw std::runtime_error(fmt::format(
            "a signal is timings like 1280x720p60, none or unstable, not {}", quote(text)));
    const v4l2_dv_timings timings = parse_timings(text);
    const Size size = active_size(timings);
    if (!SizeRange{{1, 1}, {longest_dv_side, longest_dv_side}}.contains(size) ||
        frame_rate(timings) < 1 || frame_rate(timings) > 1000)
        throw std::runtime_error(fmt::format(
            "a signal has 1 to {} pixels a side, and 1 to 1000 frames a second", longest_dv_side));
    return {InputSignal::Kind::stable, timings};
}

std::string to_text(const InputSignal& signal) {
    if (signal.kind == InputSignal::Kind::stable) return timings_name(signal.timings);
    return signal.kind == InputSignal::Kind::none ? "none" : "unstable";
}

}  // namespace subdevsim
