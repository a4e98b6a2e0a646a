#pragma once

#include <algorithm>
#include <random>
#include <vector>

#include "drivers/pixels/packing.hpp"
#include "drivers/pixels/picture.hpp"

namespace subdevsim::test {

// A frame's memory, with spare bytes after each plane.
struct GuardedFrame {
    static constexpr size_t guard = 64;

    GuardedFrame(const VideoFormat& format, u8 filling) {
        for (const u32 size : format.buffer_sizes())
            memory.push_back(planes.emplace_back(size + guard, filling).data());
    }
    Image unpacked(const VideoFormat& format) const {
        return unpack(std::vector<const u8*>(memory.begin(), memory.end()), format);
    }
    bool guards_hold(u8 filling) const {
        return std::ranges::all_of(planes, [&](const std::vector<u8>& plane) {
            return std::count(plane.end() - guard, plane.end(), filling) == guard;
        });
    }

    std::vector<std::vector<u8>> planes;
    std::vector<u8*> memory;
};

inline Image noise_image(Encoding encoding, Size size, u32 seed) {
    std::mt19937 random(seed);
    Image image(encoding, size);
    for (size_t i = 0; i < size.area(); ++i) {
        if (encoding.kind == Encoding::rgb)
            image.row<u32>(0)[i] = random() | 0xff000000;
        else if (encoding.kind == Encoding::bayer)
            image.row<u16>(0)[i] = random() % (1U << encoding.depth);
        else
            image.row<u8>(0)[i] = random();
    }
    return image;
}

inline PictureRef picture_of(const Image& image) {
    return Picture::unique(image.encoding(), image.size(), [image] { return Image(image); });
}

}  // namespace subdevsim::test
