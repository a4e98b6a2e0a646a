#include "drivers/rpi/pisp/statistics.hpp"

#include <algorithm>

#include "drivers/pixels/transforms.hpp"
#include "drivers/stages/measure.hpp"

namespace subdevsim::pisp {
namespace {

using stages::Levels;

class Meter {
public:
    Meter(const Rows& frame, const FrontEndConfig& config)
        : frame_(frame),
          config_(config),
          scale_(config.has(FrontEndConfig::decimation_block) + 1) {}

    Statistics measure() const {
        Statistics out{};
        if (config_.has(FrontEndConfig::awb_block)) measure_colors(out);
        if (config_.has(FrontEndConfig::agc_block)) measure_luminance(out);
        return out;
    }

private:
    // The cells of a grid of zones. Windows are given in the pixels that decimation leaves.
    stages::Cells cells_of(const Window& first, Size grid) const {
        const Rect window{static_cast<s32>(first.left * scale_),
                          static_cast<s32>(first.top * scale_),
                          {first.width * grid.width * scale_, first.height * grid.height * scale_}};
        return {frame_, window, {}};
    }

    u64 decimated(u64 sum) const { return sum / scale_ / scale_; }

    void sum_colors(const Window& first, Size grid, std::span<Statistics::Colors> out) const {
        const auto is_counted = [&limits = config_.awb.limits](const Levels& levels) {
            for (size_t color = 0; color < 3; ++color)
                if (levels[color] < limits[color][0] || levels[color] > limits[color][1])
                    return false;
            return true;
        };
        const auto zones = cells_of(first, grid).zones(grid, is_counted);
        for (size_t i = 0; i < zones.size(); ++i) {
            out[i].counted = static_cast<u32>(decimated(zones[i].counted));
            for (size_t color = 0; color < 3; ++color)
                out[i].sums[color] = static_cast<u32>(u64{zones[i].mean(color)} * out[i].counted >>
                                                      config_.awb.shift % 32);
        }
    }

    void measure_colors(Statistics& out) const {
        sum_colors(config_.awb.first_zone, {32, 32}, out.awb_zones);
        for (size_t i = 0; i < config_.regions.size(); ++i)
            sum_colors(config_.regions[i], {1, 1}, {&out.awb_regions[i], 1});
    }

    u32 luminance(const Levels& levels) const {
        if (!config_.has(FrontEndConfig::luminance_block)) return levels[1];
        u64 result = 0;
        for (size_t color = 0; color < 3; ++color) {
            const u64 part = u64{levels[color]} * config_.luminance.gains[color];
            result = config_.luminance.takes_maximum ? std::max(result, part) : result + part;
        }
        return static_cast<u32>(std::min<u64>(result / one, stages::white_level));
    }

    std::vector<Statistics::Luminance> sum_luminance(const Window& first, u32 rows,
                                                     u8 shift) const {
        std::vector<Statistics::Luminance> zones(rows);
        cells_of(first, {1, rows})
            .for_each({1, rows}, [&](size_t zone, const Levels& levels, u32 cells) {
                zones[zone].sum += u64{luminance(levels)} * cells;
                zones[zone].counted += cells;
            });
        for (Statistics::Luminance& zone : zones)
            zone = {decimated(zone.sum) >> shift % 32, static_cast<u32>(decimated(zone.counted)),
                    0};
        return zones;
    }

    void measure_luminance(Statistics& out) const {
        const FrontEndConfig::Agc& agc = config_.agc;
        cells_of(agc.first_zone, {16, 16})
            .for_each({16, 16}, [&](size_t zone, const Levels& levels, u32 cells) {
                const u32 weight = agc.weights[zone / 2] >> zone % 2 * 4 & 15;
                out.histogram[luminance(levels) >> 6] += weight * cells;
            });
        for (u32& bin : out.histogram) bin = static_cast<u32>(decimated(bin));

        const auto rows = sum_luminance(agc.first_row, 512, agc.row_shift);
        for (size_t i = 0; i < rows.size(); ++i) out.row_sums[i] = static_cast<u32>(rows[i].sum);
        for (size_t i = 0; i < config_.regions.size(); ++i)
            out.agc_regions[i] = sum_luminance(config_.regions[i], 1, agc.region_shift).front();
    }

    const Rows& frame_;
    const FrontEndConfig& config_;
    u32 scale_;
};

}  // namespace

PictureRef measured(const PictureRef& aligned, const FrontEndConfig& config) {
    aligned->add_reader();  // each measurement reads it again
    PictureRef frame = aligned;
    if (config.has(FrontEndConfig::statistics_crop_block))
        frame = cropped(frame, to_rect(config.statistics_crop));
    if (config.has(FrontEndConfig::black_level_block))
        frame = levelled(frame, frame->encoding().order, LevelOffsets{}.after(config.black_level));
    const auto make = [](const Rows& in, const FrontEndConfig& how) {
        return stages::as_image(Meter(in, how).measure());
    };
    return Picture::derive({Encoding::data}, {sizeof(Statistics), 1}, make, frame, config);
}

}  // namespace subdevsim::pisp
