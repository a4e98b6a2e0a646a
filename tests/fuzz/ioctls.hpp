#pragma once

#include "daemon/board/board.hpp"
#include "tests/fuzz/input.hpp"

namespace subdevsim::fuzz {

// Opens, closes, configures and streams a board as the input says.
void play_ioctls(const std::vector<Board>& boards, Input& input);
// An input that streams from every video node as it stands.
std::string streaming_script(bool always_sets_up = false);

}  // namespace subdevsim::fuzz
