#include "drivers/pixels/pixel_format.hpp"

#include <algorithm>
#include <vector>

#include "drivers/pixels/pixel_layout.hpp"

namespace subdevsim {
namespace {

std::vector<PixelFormat> make_pixel_formats() {
    std::vector<PixelFormat> formats;
    for (const auto& family : {rgb_formats(), yuv_formats(), grey_formats(), metadata_formats(),
                               bayer_formats(), jpeg_formats()})
        formats.insert(formats.end(), family.begin(), family.end());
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
