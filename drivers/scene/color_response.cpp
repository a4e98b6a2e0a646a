#include "drivers/scene/color_response.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "drivers/pixels/bayer.hpp"

namespace subdevsim {
namespace {

double read_decimal(const Setting& setting, double least, double most) {
    const std::string& text = setting.text();
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    const bool is_in_range = number >= least && number <= most;
    if (error != std::errc{} || end != text.data() + text.size() || !is_in_range)
        setting.fail("expected a number from {} to {}, not {}", least, most, quote(text));
    return number;
}

// What each level of red, green and blue adds to the light behind one filter.
class FilterTables {
public:
    explicit FilterTables(const std::array<s32, 3>& shares) {
        for (u32 level = 0; level < 256; ++level) {
            const double light = light_of_level(level);
            for (size_t color = 0; color < 3; ++color)
                tables_[color][level] = static_cast<s32>(std::lround(light * shares[color]));
        }
    }

    // Bytes are quicker to read one by one than to take from a word.
    s32 operator()(const u8* pixel) const {
        return tables_[0][pixel[2]] + tables_[1][pixel[1]] + tables_[2][pixel[0]];
    }

private:
    std::array<std::array<s32, 256>, 3> tables_{};
};

SCALAR_LOOKUPS void filter_row(const u8* __restrict pixels, s32* __restrict light, size_t width,
                               const FilterTables& even, const FilterTables& odd) {
#pragma GCC unroll 2
    for (size_t x = 0; x + 1 < width; x += 2) {
        light[x] = even(pixels + 4 * x);
        light[x + 1] = odd(pixels + 4 * x + 4);
    }
    if (width % 2) light[width - 1] = even(pixels + 4 * (width - 1));
}

}  // namespace

ColorResponse::ColorResponse(Setting& entity) {
    Setting* response = entity.take_optional("color_response");
    if (!response) return;
    if (Setting* list = response->take_optional("grey")) read_curve(*list);
    if (const Setting* rows = response->take_optional("mixing")) read_mixing(*rows);
}

void ColorResponse::read_curve(Setting& list) {
    curve_.clear();
    for (Setting& point : list.items()) {
        const u32 kelvin = point.take("temperature").number(least_kelvin, most_kelvin);
        if (!curve_.empty() && kelvin <= curve_.back().kelvin)
            point.fail("the temperatures must rise, but {} follows {}", kelvin,
                       curve_.back().kelvin);
        curve_.push_back({kelvin,
                          {read_decimal(point.take("red"), 0.01, 100), 1,
                           read_decimal(point.take("blue"), 0.01, 100)}});
    }
    if (curve_.empty()) list.fail("expected at least one temperature");
}

void ColorResponse::read_mixing(const Setting& rows) {
    if (rows.items().size() != 3) rows.fail("expected three rows: red, green and blue");
    Mixing& mixing = mixing_.emplace();
    for (size_t filter = 0; filter < 3; ++filter) {
        const Setting& row = rows.items()[filter];
        if (row.items().size() != 3) row.fail("expected three shares: red, green and blue");
        std::array<double, 3> shares{};
        std::ranges::transform(row.items(), shares.begin(),
                               [](const Setting& share) { return read_decimal(share, -4, 4); });
        const double sum = shares[0] + shares[1] + shares[2];
        if (std::abs(sum - 1) > 0.02) row.fail("the row must sum to 1, not {:.3}", sum);
        // Figures that were rounded must not tint grey.
        std::ranges::transform(shares, mixing[filter].begin(), [sum](double share) {
            return static_cast<s32>(std::lround(share / sum * 0x10000));
        });
    }
}

ColorGains ColorResponse::grey(u32 kelvin) const {
    const auto above = std::ranges::lower_bound(curve_, kelvin, {}, &Point::kelvin);
    if (above == curve_.begin() || above == curve_.end()) {
        const Point& end = above == curve_.begin() ? curve_.front() : curve_.back();
        return end.grey * color_of_temperature(kelvin) * color_of_temperature(end.kelvin).inverse();
    }
    const Point& below = *(above - 1);
    // Colour changes evenly with the reciprocal of the temperature.
    const double way =
        (1.0 / kelvin - 1.0 / below.kelvin) / (1.0 / above->kelvin - 1.0 / below.kelvin);
    return {std::lerp(below.grey.red, above->grey.red, way), 1,
            std::lerp(below.grey.blue, above->grey.blue, way)};
}

PictureRef ColorResponse::filtered(const PictureRef& rgb, uapi::BayerOrder order) const {
    if (!mixing_) return mosaiced_light(rgb, order);
    const auto mix = [](const Rows& in, Encoding encoding, const Mixing& shares) {
        const std::array filters{FilterTables(shares[0]), FilterTables(shares[1]),
                                 FilterTables(shares[2])};
        std::vector<s32> light(in.size().width);
        return Rows::converted<u8, u16>(
            in, encoding, [=](u32 y, const u8* pixels, u16* out) mutable {
                filter_row(pixels, light.data(), light.size(), filters[encoding.color_at(0, y)],
                           filters[encoding.color_at(1, y)]);
                std::ranges::transform(light, out, [](s32 sum) {
                    return static_cast<u16>(std::min(std::max(sum, 0), 0xffff));
                });
            });
    };
    const Encoding bayer{Encoding::bayer, order, 16};
    return Picture::derive(bayer, rgb->size(), mix, rgb, bayer, *mixing_);
}

}  // namespace subdevsim
