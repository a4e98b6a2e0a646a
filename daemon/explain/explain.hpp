// Why a pipeline would or would not start, for people.
#pragma once

#include "daemon/machine/machine.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

// About each capture node of the machine.
std::string explain(const Machine& machine);
// For the log, when STREAMON has found a problem in the node's pipeline.
std::string explain_refusal(const Machine& machine, VideoNode& capture, int error);

}  // namespace subdevsim
