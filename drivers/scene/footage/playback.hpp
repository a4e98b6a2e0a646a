#pragma once

#include <chrono>

#include "drivers/scene/footage/reel.hpp"

namespace subdevsim {

// Runs a reel's decoders on threads of their own. The render thread serves all boards, and
// STREAMOFF waits for it, so it must never be at a decoder's mercy.
class Playback {
public:
    // A decoder that takes longer is not waited for again until it has been this quick once.
    static constexpr std::chrono::milliseconds patience{750};
    // A decoder that nobody asks for so long is dropped, with its memory and its processes.
    static constexpr std::chrono::seconds idle_limit{5};

    explicit Playback(Reel reel);
    ~Playback();

    u64 position(u32 frame, u64 time_ns) const { return reel_.position(frame, time_ns); }
    // If the decoder is late or fails, its last image. Only for the render thread.
    Rows image_at(u64 position, Size size);

private:
    class Player;

    Player& player_for(u64 position);

    Reel reel_;
    std::vector<std::unique_ptr<Player>> players_;  // the one used last is at the back
};

}  // namespace subdevsim
