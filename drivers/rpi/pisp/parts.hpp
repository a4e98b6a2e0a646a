// What the video nodes of both ends have in common.
#pragma once

#include <cstring>
#include <map>
#include <memory>
#include <vector>

#include "drivers/core/media/device.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim::pisp {

// The entities of one driver work together, whatever their links.
template <class Part>
std::vector<Part*> parts_beside(const Entity& entity) {
    std::vector<Part*> parts;
    for (const auto& other : entity.device().entities())
        if (auto* part = dynamic_cast<Part*>(other.get())) parts.push_back(part);
    return parts;
}

// The first of them, or null.
template <class Part>
Part* part_beside(const Entity& entity) {
    const auto parts = parts_beside<Part>(entity);
    return parts.empty() ? nullptr : parts.front();
}

// The drivers copy a configuration as its buffer is prepared, and never look at the buffer again.
template <class Config>
class ConfigCopies {
public:
    const Config& take(const Buffer& buffer) {
        const Buffer::Plane& plane = buffer.planes[0];
        Config& copy = copies_[buffer.index];
        std::memcpy(&copy, plane.memory->data(), sizeof copy);
        return copy;
    }
    const Config& of(const Buffer& buffer) const { return copies_.at(buffer.index); }

private:
    std::map<u32, Config> copies_;
};

inline VideoFormat format_of_structure(u32 fourcc) {
    VideoFormat format{find_pixel_format(fourcc), {}};
    format.lay_out();
    return format;
}

// What an output node gives for a good buffer that holds no picture.
inline PictureRef no_picture() {
    return blank({Encoding::data}, {1, 1});
}

// For a buffer that comes back as it went in.
inline VideoNode::Fill leave_unwritten(const VideoFormat& format) {
    return [sizes = format.buffer_sizes()](std::span<u8* const> /*memory*/) { return sizes; };
}

}  // namespace subdevsim::pisp
