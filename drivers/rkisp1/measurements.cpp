#include "drivers/rkisp1/measurements.hpp"

#include <algorithm>

#include "drivers/stages/measure.hpp"

namespace subdevsim::rkisp1 {
namespace {

constexpr Size zone_grid{hardware::zones_across, hardware::zones_across};
constexpr u32 pixels_per_cell = 4;

// Red, green and blue, from 0 to 255.
using Color = std::array<double, 3>;

Color color_of(const stages::Levels& levels) {
    return {levels[0] / 256.0, levels[1] / 256.0, levels[2] / 256.0};
}

Color mean_of(const stages::ZoneSums& zone) {
    return {zone.mean(0) / 256.0, zone.mean(1) / 256.0, zone.mean(2) / 256.0};
}

u8 rounded_byte(double level) {
    return static_cast<u8>((static_cast<u32>(2 * std::clamp(level, 0.0, 255.0)) + 1) / 2);
}

// The hardware has BT.601 of limited range, in 64ths.
double luma_of(const Color& color) {
    return 16 + (16 * color[0] + 32 * color[1] + 7 * color[2]) / 64;
}

std::array<u8, 3> ycbcr_of(const Color& color) {
    const auto [red, green, blue] = color;
    return {rounded_byte(luma_of(color)),
            rounded_byte(128 + (28 * blue - 9 * red - 19 * green) / 64),
            rounded_byte(128 + (28 * red - 24 * green - 4 * blue) / 64)};
}

// All three measurements see the frame after the gains and the matrix.
class Meter {
public:
    Meter(const Image& bayer, const Registers& registers)
        : bayer_(bayer), registers_(registers), settings_(registers.settings()) {}

    hardware::Statistics measure() {
        if (registers_.measures_awb) measure_white();
        if (registers_.measures_exposure) measure_exposure();
        if (registers_.histogram_mode != hardware::histogram_off) measure_histogram();
        return statistics_;
    }

private:
    stages::Cells cells_in(const hardware::Window& window) const {
        return {bayer_,
                {window.left, window.top, {window.width, window.height}},
                settings_.balance,
                settings_.matrix};
    }

    void measure_white() {
        const hardware::AwbMeasurement& awb = registers_.awb;
        const bool is_rgb = registers_.awb_mode == hardware::awb_rgb;
        const auto counts = [&](const stages::Levels& levels) {
            const double luma = luma_of(color_of(levels));
            return is_rgb || (luma > awb.min_luma &&
                              (!awb.has_max_luma || awb.max_luma == 0 || luma < awb.max_luma));
        };
        const stages::ZoneSums white = cells_in(awb.window).zones({1, 1}, counts).front();
        statistics_.measured |= hardware::has_awb;
        statistics_.white_pixels = pixels_per_cell * white.counted;
        if (white.counted == 0) return;
        const Color mean = mean_of(white);
        statistics_.white_means =
            is_rgb ? std::array{rounded_byte(mean[1]), rounded_byte(mean[2]), rounded_byte(mean[0])}
                   : ycbcr_of(mean);
    }

    void measure_exposure() {
        const bool is_plain_mean = registers_.exposure.mode == hardware::exposure_rgb_mean;
        const auto zones = cells_in(registers_.exposure.window).zones(zone_grid);
        statistics_.measured |= hardware::has_exposure;
        for (size_t i = 0; i < zones.size(); ++i) {
            if (zones[i].counted == 0) continue;
            const Color mean = mean_of(zones[i]);
            statistics_.exposure_means[i] = rounded_byte(
                is_plain_mean ? (mean[0] + mean[1] + mean[2]) * 85 / 256 : luma_of(mean));
        }
    }

    // Of the output, so after the curve.
    u8 output_luma(const stages::Levels& levels) const {
        const auto toned = [&](size_t color) { return settings_.curve.at_level(levels[color]); };
        return rounded_byte(0.299 * toned(0) + 0.587 * toned(1) + 0.114 * toned(2));
    }

    void measure_histogram() {
        const hardware::HistogramMeasurement& histogram = registers_.histogram;
        const u32 mode = registers_.histogram_mode;
        std::array<u64, hardware::histogram_bins> bins{};
        const auto count = [&](size_t zone, const stages::Levels& levels, u32 cells) {
            const u64 weight = u64{pixels_per_cell} * cells * (histogram.weights[zone] & 0x1fU);
            if (mode == hardware::histogram_rgb)
                for (const u16 level : levels) bins[level >> 12] += weight;
            else if (mode < hardware::histogram_luma)
                bins[levels[mode - hardware::histogram_red] >> 12] += weight;
            else
                bins[output_luma(levels) >> 4] += weight;
        };
        cells_in(histogram.window).for_each(zone_grid, count);

        constexpr u64 fullest_bin = (1 << 20) - 1;
        const u64 step = std::max(histogram.step & 0x7fU, 1U);
        statistics_.measured |= hardware::has_histogram;
        for (size_t i = 0; i < bins.size(); ++i)
            statistics_.histogram[i] =
                static_cast<u32>(std::min(bins[i] / (step * step), fullest_bin));
    }

    const Image& bayer_;
    const Registers& registers_;
    stages::Settings settings_;
    hardware::Statistics statistics_{};
};

}  // namespace

PictureRef measured(const PictureRef& bayer, const Registers& registers) {
    const auto make = [](const Image& in, const Registers& how) {
        return stages::as_image(Meter(in, how).measure());
    };
    return Picture::derive({Encoding::data}, {sizeof(hardware::Statistics), 1}, make, bayer,
                           registers);
}

}  // namespace subdevsim::rkisp1
