#pragma once

#include "drivers/pixels/rows.hpp"
#include "drivers/scene/footage/reading.hpp"

namespace subdevsim {

// Footage that moves, whatever its kind.
struct Reel {
    // The image at a position, which may be slow and may throw. It need have no more detail than
    // it takes to fill the size.
    using Decoder = std::function<Rows(u64 position, Size size)>;

    // Frames with the same position show the same image, which at position 0 is `first`.
    std::function<u64(u32 frame, u64 time_ns)> position;
    // A decoder is made, used and dropped on one thread.
    std::function<Decoder(const Abandoned&)> make_decoder;
    Image first;
    // Whether a decoder can only go forward. Sensors at different times then need one each.
    bool sequential = false;
};

}  // namespace subdevsim
