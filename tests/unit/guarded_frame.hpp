#pragma once

#include <algorithm>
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

inline PictureRef picture_of(const Image& image) {
    return Picture::unique(image.encoding(), image.size(), [image] { return Image(image); });
}

}  // namespace subdevsim::test
