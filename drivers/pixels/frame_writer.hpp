#pragma once

#include <span>

#include "drivers/pixels/picture.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

// Writes one stream's frames into buffers, on the render thread. A picture that stays the same is
// packed once, and then copied.
class FrameWriter {
public:
    explicit FrameWriter(const VideoFormat& format) : format_(format) {}

    // Gives a picture the format's size and encoding; on the engine's thread.
    PictureRef prepare(const PictureRef& picture) const;
    void write(const Picture& prepared, std::span<u8* const> memory);

private:
    VideoFormat format_;
    u64 last_picture_ = 0;
    std::vector<std::vector<u8>> packed_;  // of that picture, once it has come twice
};

}  // namespace subdevsim
