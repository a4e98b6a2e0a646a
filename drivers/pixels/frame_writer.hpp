#pragma once

#include <span>
#include <vector>

#include "drivers/pixels/picture.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

// Writes one stream's frames into buffers, on the render thread. A picture that stays the same is
// packed once, and then copied.
class FrameWriter {
public:
    explicit FrameWriter(const VideoFormat& format);

    // Gives a picture the format's size and encoding; on the engine's thread. Bayer becomes luma
    // in a grey format, unless `keeps_raw` makes that a mere container for the samples.
    PictureRef prepare(const PictureRef& picture, bool keeps_raw = false) const;
    // Returns the bytes used in each plane. Padding is left as it is.
    std::vector<u32> write(const Picture& prepared, std::span<u8* const> memory);

private:
    struct Band {
        u32 top;
        u32 bottom;
    };

    PictureRef fitted(const PictureRef& picture, bool keeps_raw) const;
    // It may leave out the rows that patches are going to cover.
    std::vector<u32> write_under(const Picture& prepared, std::span<u8* const> memory,
                                 std::vector<Band> covered);
    std::vector<u32> copy_packed(std::span<u8* const> memory) const;
    void copy_packed_rows(std::span<u8* const> memory, Band band) const;

    VideoFormat format_;
    VideoFormat unpadded_;
    u64 last_picture_ = 0;
    std::vector<std::vector<u8>> packed_;  // that picture unpadded, once it has come twice
};

}  // namespace subdevsim
