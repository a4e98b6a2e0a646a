#include "drivers/pixels/resampling.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

#include "drivers/pixels/avx2_rows.hpp"

namespace subdevsim {
namespace {

// Picks whole 2x2 cells, so that a Bayer pattern stays one.
template <class Pixel>
Rows resample_cells(Rows in, Size size) {
    const auto source = [](u32 at, u32 from, u32 to) {
        const u64 cell = (u64{at / 2} * 2 + 1) * from / to / 2;
        return static_cast<u32>(std::min<u64>(cell * 2 + at % 2, from - 1));
    };
    std::vector<u32> columns(size.width);
    for (u32 x = 0; x < columns.size(); ++x) columns[x] = source(x, in.size().width, size.width);
    // All but the last few pixels are in pairs, which move as one.
    size_t paired = 0;
    while (paired + 1 < columns.size() && columns[paired + 1] == columns[paired] + 1) paired += 2;
    return Rows::painted<Pixel>(in.encoding(), size, [=](u32 y, Pixel* out) mutable {
        const Pixel* from = in.row<Pixel>(source(y, in.size().height, size.height));
        const u32* places = columns.data();
        for (size_t x = 0, end = paired; x < end; x += 2)
            std::memcpy(out + x, from + places[x], 2 * sizeof(Pixel));
        for (size_t x = paired; x < columns.size(); ++x) out[x] = from[places[x]];
    });
}

// The two input pixels around an output pixel's centre, and the second's share in 256ths.
struct Tap {
    u32 first;
    u32 second;
    u32 weight;
};

Tap tap_for(u32 at, u32 from, u32 to) {
    const u64 place = std::max<u64>((u64{at} * 2 + 1) * from * 128 / to, 128) - 128;
    const auto first = static_cast<u32>(place / 256);
    return {first, std::min(first + 1, from - 1), static_cast<u32>(place % 256)};
}

// Two channels at a time, in arithmetic that vectorises without shuffles.
u16 blend(u16 first, u16 second, u16 weight) {
    const auto mix = [weight](int a, int b) {
        return static_cast<u16>(a * static_cast<u16>(256 - weight) + b * weight + 128);
    };
    return static_cast<u16>(mix(first & 255, second & 255) >> 8 |
                            (mix(first >> 8, second >> 8) & 0xff00));
}

template <class Weight>
void blend_rows(const u32* first, const u32* second, u32* out, size_t pixels, Weight weight_at) {
    const auto* __restrict a = reinterpret_cast<const HalfPixel*>(first);
    const auto* __restrict b = reinterpret_cast<const HalfPixel*>(second);
    auto* __restrict mixed = reinterpret_cast<HalfPixel*>(out);
    for (size_t i = 0; i < 2 * pixels; ++i) mixed[i] = blend(a[i], b[i], weight_at(i));
}

// Copies the pixel at each place to `firsts`, and the one after it to `seconds`. Vector gathers are
// slower on most CPUs than moving two pixels to a word, so the places must be an even number.
[[gnu::noinline]] void pick_neighbours(const u32* line, std::span<const u32> places, u32* firsts,
                                       u32* seconds) {
    for (size_t x = avx2::pick_neighbours(line, places, firsts, seconds); x < places.size();
         x += 2) {
        u64 left = 0;
        u64 right = 0;
        std::memcpy(&left, line + places[x], sizeof left);
        std::memcpy(&right, line + places[x + 1], sizeof right);
        const u64 both_first = (left & 0xffffffff) | right << 32;
        const u64 both_second = left >> 32 | (right & ~u64{0xffffffff});
        std::memcpy(firsts + x, &both_first, sizeof both_first);
        std::memcpy(seconds + x, &both_second, sizeof both_second);
    }
}

// libyuv's scaler darkens flat colours, and by an amount that depends on the CPU.
Rows resample_bilinear(Rows in, Size size) {
    const u32 width = size.width;
    std::vector<u32> places(width + width % 2);
    std::vector<u16> weights;
    for (u32 x = 0; x < width; ++x) {
        const Tap tap = tap_for(x, in.size().width, width);
        places[x] = tap.first;
        weights.insert(weights.end(), 2,
                       static_cast<u16>(tap.first == tap.second ? 0 : tap.weight));
    }
    // The last pixel's neighbour is one of the spare ones, and has no weight.
    std::vector<u32> line(in.size().width + 8), firsts(places.size()), seconds(places.size());
    return Rows::painted<u32>(in.encoding(), size, [=](u32 y, u32* out) mutable {
        const Tap rows = tap_for(y, in.size().height, size.height);
        const u32* upper = in.row<u32>(rows.first);
        const u32* lower = in.row<u32>(rows.second);
        vectorized([&] {
            blend_rows(upper, lower, line.data(), in.size().width,
                       [weight = static_cast<u16>(rows.weight)](size_t) { return weight; });
            pick_neighbours(line.data(), places, firsts.data(), seconds.data());
            blend_rows(firsts.data(), seconds.data(), out, width,
                       [each = weights.data()](size_t i) { return each[i]; });
        });
    });
}

// The input pixels that an output pixel covers, and their shares of it, which add up to `whole`.
struct Coverage {
    static constexpr u32 whole = 1 << 12;

    Coverage(u32 at, u32 from, u32 to) : first(static_cast<u32>(u64{at} * from / to)) {
        u32 given = 0;
        for (u64 end = first + 1; given < whole; ++end) {
            const u64 covered = std::min<u64>(end * to - u64{at} * from, from);
            shares.push_back(static_cast<u16>(covered * whole / from - given));
            given += shares.back();
        }
    }

    u32 first;
    std::vector<u16> shares;
};

void add_row(const u8* __restrict row, u16 share, u32* __restrict sums, size_t count) {
    for (size_t i = 0; i < count; ++i) sums[i] += u32{row[i]} * share;
}

void average_columns(const u32* sums, std::span<const Coverage> columns, u32* out) {
    using Channels [[gnu::vector_size(16)]] = u32;
    constexpr u32 whole = Coverage::whole * Coverage::whole;
    for (const Coverage& column : columns) {
        const u32* next = sums + size_t{4} * column.first;
        Channels total{};
        for (const u32 share : column.shares) {
            Channels pixel;
            std::memcpy(&pixel, next, sizeof pixel);
            total += pixel * share;
            next += 4;
        }
        total = (total + whole / 2) / whole;
        *out++ = 0xff000000 | total[2] << 16 | total[1] << 8 | total[0];
    }
}

Rows resample_areas(Rows in, Size size) {
    std::vector<Coverage> columns;
    columns.reserve(size.width);
    for (u32 x = 0; x < size.width; ++x) columns.emplace_back(x, in.size().width, size.width);
    std::vector<u32> sums(size_t{4} * in.size().width);
    return Rows::painted<u32>(in.encoding(), size, [=](u32 y, u32* out) mutable {
        const Coverage rows(y, in.size().height, size.height);
        std::ranges::fill(sums, 0);
        u32 next = rows.first;
        for (const u16 share : rows.shares) {
            const u8* row = in.row<u8>(next++);
            vectorized([&] { add_row(row, share, sums.data(), sums.size()); });
        }
        vectorized([&] { average_columns(sums.data(), columns, out); });
    });
}

}  // namespace

Rows resampled(Rows in, Size size) {
    if (in.encoding().kind == Encoding::bayer) return resample_cells<u16>(std::move(in), size);
    if (in.encoding().kind == Encoding::data) return resample_cells<u8>(std::move(in), size);
    return resample_bilinear(std::move(in), size);
}

Rows resampled_without_aliasing(Rows in, Size size) {
    if (in.size().width <= 2 * size.width && in.size().height <= 2 * size.height)
        return resampled(std::move(in), size);
    return resample_areas(std::move(in), size);
}

}  // namespace subdevsim
