#pragma once

#include "daemon/board/board.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

struct Advice {
    std::string cause;
    std::string command;  // for a shell; empty if none helps
};

// What keeps the node from starting. The first cause is the present one. Each later one is what
// remains once those before it are mended, so the commands work in order.
std::vector<Advice> advise(const Board& board, VideoNode& capture);

}  // namespace subdevsim
