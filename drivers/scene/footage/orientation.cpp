#include "drivers/scene/footage/orientation.hpp"

#include <array>

namespace subdevsim {

Orientation Orientation::from_exif(std::string_view tiff) {
    constexpr u32 orientation_tag = 0x112;
    constexpr size_t entry_bytes = 12;
    constexpr std::array<Orientation, 8> by_value{{{false, false, false},
                                                   {true, false, false},
                                                   {true, true, false},
                                                   {false, true, false},
                                                   {false, false, true},
                                                   {false, true, true},
                                                   {true, true, true},
                                                   {true, false, true}}};
    const bool big_endian = tiff.starts_with("MM");
    const auto number = [&](size_t at, size_t bytes) {
        u32 value = 0;
        if (at + bytes > tiff.size()) return value;
        for (size_t i = 0; i < bytes; ++i)
            value = value << 8 | static_cast<u8>(tiff[at + (big_endian ? i : bytes - 1 - i)]);
        return value;
    };
    const size_t directory = number(4, 4);
    for (size_t i = 0; i < number(directory, 2); ++i) {
        const size_t entry = directory + 2 + i * entry_bytes;
        const u32 value = number(entry + 8, 2);
        if (number(entry, 2) == orientation_tag && value >= 1 && value <= by_value.size())
            return by_value[value - 1];
    }
    return {};
}

Image Orientation::upright(const Image& stored) const {
    if (!mirrored && !upside_down && !transposed) return stored;
    const auto [width, height] = stored.size();
    Image out({}, transposed ? Size{height, width} : stored.size());
    for (u32 y = 0; y < height; ++y) {
        const u32* row = stored.row<u32>(upside_down ? height - 1 - y : y);
        for (u32 x = 0; x < width; ++x) {
            u32& pixel = transposed ? out.row<u32>(x)[y] : out.row<u32>(y)[x];
            pixel = row[mirrored ? width - 1 - x : x];
        }
    }
    return out;
}

}  // namespace subdevsim
