// Frames as pixels, decoded by the V4L2 specification and with none of the product's code.
#pragma once

#include <array>

#include "tests/support/video_node.hpp"

namespace subdevsim::test {

using Rgb = std::array<double, 3>;  // 0 to 255
using Painter = std::function<Rgb(double x, double y)>;

double largest_difference(const Rgb& a, const Rgb& b);

// Every position has a colour of its own. As it is linear, so is any interpolation of it.
Rgb gradient(double x, double y);
void write_png(const std::string& path, int width, int height, const Painter& painter);

class Raster {
public:
    Raster(const std::string& format, std::vector<u8> bytes);
    // The first frame of a new stream.
    static Raster capture(VideoNode& node, u32 memory = USERPTR);

    // The value of a grey or Bayer pixel.
    int level(int x, int y) const;
    // The largest difference in any sample, in 8-bit levels, leaving out a margin at the edges.
    double distance_to(const Painter& expected, int margin = 0) const;

private:
    double pixel_distance(int x, int y, const Rgb& expected) const;
    std::optional<Rgb> rgb(int x, int y) const;
    std::optional<Rgb> yuv(int x, int y) const;
    double byte(size_t index) const { return bytes_.at(index); }

    std::string fourcc_;
    int width_;
    int height_;
    std::vector<u8> bytes_;
};

// A grey or Bayer format.
struct RawFormat {
    std::string fourcc;
    std::string cell;  // RGGB and so on; empty for grey
    int depth;
    bool packed;
    std::string bus_code;
};
const std::vector<RawFormat>& raw_formats();

}  // namespace subdevsim::test
