#include "drivers/scene/moving_patterns.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/pixels/vectorized.hpp"

namespace subdevsim {
namespace {

constexpr u32 ball_color = 0xffff8000;
// Motion detectors look at luma alone, so the wall is much darker than the ball.
constexpr u32 wall_color = 0xff404040;
constexpr u64 crossing_ns = 2'000'000'000;
constexpr u64 fall_ns = 1'300'000'000;

// An ellipse, since a sensor may bin more one way than the other.
struct Ball {
    s32 x;
    s32 y;
    s32 half_width;
    s32 half_height;
};

// Starts in the middle of `length`, and goes to and fro at a steady speed.
s32 bounced(u32 length, s32 radius, u64 time_ns, u64 one_way_ns) {
    const u64 phase = (time_ns + one_way_ns / 2) % (2 * one_way_ns);
    const u64 way = std::min(phase, 2 * one_way_ns - phase);
    const auto room = static_cast<u64>(std::max<s64>(s64{length} - s64{2} * radius, 0));
    return radius + static_cast<s32>(room * way / one_way_ns);
}

Rows paint_wall(Size size) {
    return Rows::painted<u32>({}, size, [size](u32 /*y*/, u32* row) {
        vectorized([&] { std::fill_n(row, size.width, wall_color); });
    });
}

Rows paint_ball(Size size, const Ball& ball) {
    return Rows::painted<u32>({}, size, [size, ball](u32 y, u32* row) {
        vectorized([&] { std::fill_n(row, size.width, wall_color); });
        const double height = (y + 0.5 - ball.y) / ball.half_height;
        if (std::abs(height) >= 1) return;
        const s64 reach = std::lround(ball.half_width * std::sqrt(1 - height * height));
        std::fill(row + std::clamp<s64>(ball.x - reach, 0, size.width),
                  row + std::clamp<s64>(ball.x + reach, 0, size.width), ball_color);
    });
}

void paint_noise_row(u32* row, u32 left, u32 width, u32 seed) {
    for (size_t x = 0; x < width; ++x) {
        u32 hash = (left + static_cast<u32>(x)) * 0x9e3779b1 ^ seed;
        hash = (hash ^ hash >> 15) * 0x2c1b3c6d;
        row[x] = 0xff000000 | ((hash ^ hash >> 12) * 0x297a2d39 >> 24) * 0x010101;
    }
}

}  // namespace

PictureRef draw_ball(const Framing& framing, const FrameOrigin& origin) {
    const auto [whole, part, size] = framing.unscaled();
    const u64 radius = std::min(framing.whole.width, framing.whole.height) / 12;
    Ball ball{0, 0, std::max(static_cast<s32>(radius * whole.width / framing.whole.width), 1),
              std::max(static_cast<s32>(radius * whole.height / framing.whole.height), 1)};
    ball.x =
        bounced(whole.width, ball.half_width, origin.stream_time_ns(), crossing_ns) - part.left;
    ball.y = bounced(whole.height, ball.half_height, origin.stream_time_ns(), fall_ns) - part.top;

    PictureRef wall = Picture::derive({}, size, [](Size area) { return paint_wall(area); }, size);
    const Rect box{ball.x - ball.half_width,
                   ball.y - ball.half_height,
                   {2 * static_cast<u32>(ball.half_width), 2 * static_cast<u32>(ball.half_height)}};
    if (overlap(box, Rect::of(size)).size.area() == 0) return wall;
    // Vector loops and most packed formats can then take the piece as it is.
    const Rect place = box.on_grid({32, 2}, size);
    ball.x -= place.left;
    ball.y -= place.top;
    const auto paint = [](Size area, const Ball& shape) { return paint_ball(area, shape); };
    return Picture::patched(std::move(wall),
                            Picture::derive({}, place.size, paint, place.size, ball), place.left,
                            place.top);
}

PictureRef draw_noise(const Framing& framing, const FrameOrigin& origin) {
    const auto paint = [](const Rect& part, u32 frame) {
        return Rows::painted<u32>({}, part.size, [=](u32 y, u32* row) {
            const u32 seed =
                (static_cast<u32>(part.top) + y) * 0x85ebca6b ^ (frame + 1) * 0xc2b2ae35;
            vectorized(
                [&] { paint_noise_row(row, static_cast<u32>(part.left), part.size.width, seed); });
        });
    };
    return Picture::derive({}, framing.output, paint, framing.unscaled().part, origin.frame());
}

}  // namespace subdevsim
