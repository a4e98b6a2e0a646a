#include "drivers/pixels/pixel_format.hpp"

#include <algorithm>
#include <vector>

#include "drivers/pixels/pixel_layout.hpp"

namespace subdevsim {
namespace {

std::vector<PixelFormat> make_pixel_formats() {
    std::vector<PixelFormat> formats;
    for (const auto family : {rgb_formats, yuv_formats, grey_formats, metadata_formats,
                              bayer_formats, jpeg_formats, pattern_formats})
        std::ranges::move(family(), std::back_inserter(formats));
    return formats;
}

}  // namespace

bool PixelFormat::can_unpack() const {
    return layout->unpack != nullptr;
}

bool PixelFormat::suits(const uapi::BusFormat& bus) const {
    for (std::string_view rest = bus_names; !rest.empty();) {
        const size_t end = std::min(rest.find('|'), rest.size());
        if (bus.name.starts_with(rest.substr(0, end))) return true;
        rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    return false;
}

bool PixelFormat::could_come_from(u32 bus_code) const {
    using uapi::BusFamily;
    const uapi::BusFormat* bus = uapi::find_bus_format(bus_code);
    if (!bus) return true;
    switch (bus->family) {
    case BusFamily::fixed:
        return true;
    case BusFamily::vendor:
        return family != PixelFamily::metadata;
    case BusFamily::rgb:
        return family == PixelFamily::rgb;
    case BusFamily::yuv:
        return family == PixelFamily::grey ||
               (family == PixelFamily::yuv && bus->components != uapi::BusComponents::luma_only);
    case BusFamily::hsv:
        return family == PixelFamily::hsv;
    case BusFamily::bayer:
        return family == PixelFamily::grey ||
               (family == PixelFamily::bayer && bus->bayer_order().value_or(order) == order);
    case BusFamily::jpeg:
        return family == PixelFamily::compressed;
    case BusFamily::metadata:
        return family == PixelFamily::metadata;
    }
    return false;
}

std::span<const PixelFormat> all_pixel_formats() {
    static const std::vector<PixelFormat> formats = make_pixel_formats();
    return formats;
}

const PixelFormat* find_pixel_format(u32 fourcc) {
    const auto formats = all_pixel_formats();
    const auto found = std::ranges::find(formats, fourcc, &PixelFormat::fourcc);
    return found == formats.end() ? nullptr : &*found;
}

}  // namespace subdevsim
