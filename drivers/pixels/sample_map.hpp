#pragma once

#include <cstring>

#include "drivers/pixels/rows.hpp"

namespace subdevsim {

// A word holds a pair of samples, so that vectors need no shuffles.
template <class Map>
void map_sample_row(const u16* __restrict in, u16* __restrict out, size_t width, Map even,
                    Map odd) {
    for (size_t pair = 0; pair < width / 2; ++pair) {
        u32 both = 0;
        std::memcpy(&both, in + 2 * pair, sizeof both);
        both = even(both & 0xffff) | odd(both >> 16) << 16;
        std::memcpy(out + 2 * pair, &both, sizeof both);
    }
    if (width % 2) out[width - 1] = static_cast<u16>(even(in[width - 1]));
}

// Changes each Bayer sample on its own. map_at(x, y) gives the function, from u32 to 16 bits in a
// u32, for the samples in that place of every 2x2 cell.
template <class MapAt>
Rows map_samples(const Rows& in, Encoding encoding, MapAt map_at) {
    return Rows::converted<u16, u16>(
        in, encoding, [map_at, width = in.size().width](u32 y, const u16* from, u16* to) {
            map_sample_row(from, to, width, map_at(0, y), map_at(1, y));
        });
}

}  // namespace subdevsim
