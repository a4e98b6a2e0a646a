// A driver that stands in for an unknown one takes nearly anything. What the hardware behind it
// can probably do is judged here, by the formats that its board started with.
#pragma once

#include <optional>

#include "drivers/core/video/pipeline.hpp"

namespace subdevsim {

// Whether a sensor would hardly give this format, to judge by the one that it started with.
bool is_unlikely_from(const Subdev& sensor, Stream source, const Format& format);
// False if the block is given whole colours where it started by developing Bayer data.
bool can_process_input(const Subdev& subdev, Stream source);
// Nothing if the block could plausibly make this source's format of its input. Otherwise, a
// format that it could.
std::optional<Format> likelier_output(const Subdev& subdev, Stream source);
// Both of the above, for each source of the pipeline that a guessed driver makes of an input.
size_t count_implausible(const Pipeline& pipeline);

}  // namespace subdevsim
