// Layouts that are written down as text, for the many formats that need no loop of their own.
#pragma once

#include <string_view>
#include <vector>

#include "drivers/pixels/pixel_layout.hpp"

namespace subdevsim {

class ComponentRow;

// Where the rows of a layout's planes lie in memory.
struct RowOrder {
    enum Kind {
        linear,
        tiles,         // from left to right, and from top to bottom
        z_tiles,       // each block of 2x2 tiles in the order of a Z, every other one upside down
        chroma_inline  // one plane, with a row of chroma after every two of luma
    };

    Kind kind = linear;
    u32 tile_bytes = 1;  // across
    u32 tile_rows = 1;
    u32 chroma_tile_rows = tile_rows;
};

// A pattern lists the fields that repeat along a row, each as a letter and its bits: "b5 g6 r5".
// They start at the lowest bit of the first byte or, after a ">", at its highest. "|" starts the
// next plane. The letters are r g b, y u v or h s v, with w for a second copy of grey, a for bits
// that are set and _ for bits that are clear. A letter that comes again is its next sample.
class SamplePattern : public PixelLayout {
public:
    // One sample of chroma serves `subsampling` pixels.
    SamplePattern(PixelFamily family, std::string_view pattern, Size subsampling, RowOrder order);
    SamplePattern(const SamplePattern&) = delete;
    SamplePattern& operator=(const SamplePattern&) = delete;

    u32 depth() const { return depth_; }

private:
    struct Field {
        char letter;
        size_t component;  // npos for padding
        u32 bits;
    };
    struct Plane {
        std::vector<Field> fields;
        PlaneShape shape;
    };

    Plane parse_plane(std::string_view text) const;
    PlaneShape shape_in_memory(size_t plane) const;
    void encode(const Plane& plane, ComponentRow& row, std::span<u8> out) const;
    void decode(const Plane& plane, std::span<const u8> in, ComponentRow& row) const;
    // Calls copy(offset in the row, address, bytes) for each run of a row's bytes.
    template <class Byte, class Copy>
    void for_each_run(std::span<const PlaneView<Byte>> memory, Size size, size_t plane, u32 y,
                      Copy copy) const;
    void write(const Image& in, const VideoFormat& format, PlanesToWrite out) const;
    void read(PlanesToRead in, const VideoFormat& format, const Image& out) const;

    PixelFamily family_;
    Size subsampling_;
    RowOrder order_;
    bool from_highest_bit_;
    u32 depth_ = 0;
    std::vector<Plane> sample_planes_;
    std::vector<PlaneShape> shapes_;
};

}  // namespace subdevsim
