#include <algorithm>
#include <limits>

#include "drivers/dma/dma_engine.hpp"
#include "drivers/uvc/uvc.hpp"

namespace subdevsim::uvc {
namespace {

// UVC counts time in units of 100 ns, and takes a division by zero for the longest time.
s64 ticks_of(Fraction interval) {
    constexpr s64 longest = std::numeric_limits<u32>::max();
    if (interval.denominator == 0) return longest;
    return std::min(s64{interval.numerator} * 10'000'000 / interval.denominator, longest);
}

class Capture : public DmaEngine {
public:
    Capture(DmaSettings settings, bool exclusive) : DmaEngine(std::move(settings)) {
        features_.exclusive_configuration = exclusive;
        features_.polling_gives_way = true;
        queue().set_timestamp_flags(V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC |
                                    V4L2_BUF_FLAG_TSTAMP_SRC_SOE);
    }

    // A camera lists its shortest interval first, whichever is the default.
    std::vector<Fraction> intervals(const PixelFormat& pixel, Size size) const override {
        std::vector<Fraction> sorted = DmaEngine::intervals(pixel, size);
        std::ranges::sort(sorted, {}, ticks_of);
        return sorted;
    }

    Fraction default_interval(const VideoFormat& format) const override {
        return DmaEngine::intervals(*format.pixel, format.size).front();
    }

    // Of two that are equally near, the longer wins.
    Fraction try_interval(Fraction wanted) const override {
        const auto choices = intervals(*format().pixel, format().size);
        const auto distance = [&](Fraction choice) {
            return std::abs(ticks_of(choice) - ticks_of(wanted));
        };
        return *std::ranges::min_element(choices.rbegin(), choices.rend(), {}, distance);
    }

    std::string connector_name() const override { return "Camera 1"; }

protected:
    // The distance of two sizes is the area that only one of them covers. The driver keeps 16 bits
    // of the request.
    Size nearest_size(const DmaSettings::SupportedFormat& format, Size wanted) const override {
        const Size request{wanted.width & 0xffff, wanted.height & 0xffff};
        const auto distance = [&](const DmaSettings::DiscreteSize& choice) {
            const Size shared{std::min(choice.size.width, request.width),
                              std::min(choice.size.height, request.height)};
            return choice.size.area() + request.area() - 2 * shared.area();
        };
        return std::ranges::min_element(format.sizes, {}, distance)->size;
    }

    // What nearly every camera's colour matching descriptor says.
    Colorimetry nearest_color(const PixelFormat& /*pixel*/,
                              const Colorimetry& /*wanted*/) const override {
        return {V4L2_COLORSPACE_SRGB, V4L2_XFER_FUNC_709, V4L2_YCBCR_ENC_601,
                V4L2_QUANTIZATION_DEFAULT};
    }
};

}  // namespace

std::unique_ptr<Entity> make_capture(Setting& entity) {
    for (const char* key : {"io_mc", "crop", "multiplanar", "fields", "min_size", "max_size"})
        if (const Setting* setting = entity.take_optional(key))
            setting->fail("a UVC camera has no `{}`", key);
    DmaSettings settings = DmaSettings::read(entity, false, true);
    settings.io_mc = false;
    for (auto& format : settings.formats) {
        if (format.sizes.empty())
            entity.fail("a UVC camera needs a list of `sizes` for {}",
                        uapi::fourcc_name(format.pixel->fourcc));
        for (auto& size : format.sizes)
            if (size.intervals.empty()) size.intervals = {{1, 30}};
    }
    return std::make_unique<Capture>(std::move(settings), entity.take_boolean("exclusive", false));
}

}  // namespace subdevsim::uvc
