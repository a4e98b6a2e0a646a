#pragma once

#include <bit>
#include <memory>

#include "drivers/base/geometry.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {

// How an image is held between entities. A YUV bus carries `rgb` too, until it reaches memory.
struct Encoding {
    enum Kind : u16 {
        rgb,    // a u32 per pixel, 0xffRRGGBB, which libyuv calls ARGB
        bayer,  // a u16 per pixel
        data    // a byte per "pixel"
    };

    Kind kind = rgb;
    uapi::BayerOrder order{};
    u8 depth = 8;

    static Encoding of_bus_code(u32 code);
    bool operator==(const Encoding&) const = default;
    u32 pixel_bytes() const { return kind == rgb ? 4 : kind == bayer ? 2 : 1; }
    // Of the part of an image that starts at this pixel.
    Encoding from(s32 left, s32 top) const;
    u32 red_column() const { return static_cast<u32>(order) & 1; }
    u32 red_row() const { return static_cast<u32>(order) >> 1; }
    // 0 is red, 1 green and 2 blue.
    u32 color_at(u32 x, u32 y) const { return ((x ^ red_column()) & 1) + ((y ^ red_row()) & 1); }
};

// Blue and green, or red and 0xff. Loops over these fit twice as many values in a vector.
using HalfPixel [[gnu::may_alias]] = u16;
static_assert(std::endian::native == std::endian::little);

// Copies share their pixels. Only the code that made an image writes to it.
class Image {
public:
    static constexpr size_t most_bytes = 1 << 30;

    Image() = default;
    // The pixels are not initialised.
    Image(Encoding encoding, Size size);
    static Image black(Encoding encoding, Size size);

    Encoding encoding() const { return encoding_; }
    Size size() const { return size_; }
    int width() const { return static_cast<int>(size_.width); }
    int height() const { return static_cast<int>(size_.height); }
    int stride() const { return stride_; }
    u8* data() const { return data_; }
    template <class Pixel>
    Pixel* row(u32 y) const {
        return reinterpret_cast<Pixel*>(data_ + size_t{y} * static_cast<size_t>(stride_));
    }

    // The part must lie inside.
    Image view(const Rect& part) const;
    void copy_from(const Image& same_size) const;

private:
    Encoding encoding_;
    Size size_;
    int stride_ = 0;
    u8* data_ = nullptr;
    std::shared_ptr<u8> storage_;
};

// Freed images are kept for the next frame, since fresh pages cost more than drawing does.
void release_spare_images();

}  // namespace subdevsim
