#include "drivers/scene/lens_falloff.hpp"

#include <algorithm>
#include <cmath>

namespace subdevsim {
namespace {

// The radius is 1 in the corners.
double share_at(const std::vector<u32>& percentages, double radius) {
    const double place = radius * static_cast<double>(percentages.size() - 1);
    const size_t inner = std::min(static_cast<size_t>(place), percentages.size() - 2);
    return std::lerp(percentages[inner], percentages[inner + 1],
                     place - static_cast<double>(inner)) /
           100;
}

// The grid covers the whole area, of which `pixels` show a part.
ShadingGrid::Axis axis_over(u32 whole, s32 start, u32 length, u32 pixels) {
    const double per_pixel = double{ShadingGrid::cells} * ShadingGrid::cell_size / whole;
    return {static_cast<u32>(std::max(start, 0) * per_pixel),
            static_cast<u32>(length * per_pixel / pixels)};
}

}  // namespace

LensFalloff::LensFalloff(Setting& entity) {
    const bool is_wanted = entity.take_boolean("lens_shading", false);
    Setting* falloff = entity.take_optional("lens_falloff");
    if (!falloff) return;
    std::array<std::vector<u32>, 3> percentages;
    auto* of_color = percentages.data();
    for (const char* color : {"red", "green", "blue"}) {
        const Setting& list = falloff->take(color);
        if (list.items().size() < 2) list.fail("expected at least the centre and the corner");
        for (const Setting& item : list.items()) of_color->push_back(item.number(1, 100));
        ++of_color;
    }
    if (is_wanted) percentages_ = std::move(percentages);
}

PictureRef LensFalloff::applied(const PictureRef& light, const Framing& framing) const {
    if (!percentages_) return light;
    const auto& [area, crop, output] = framing;
    ShadingGrid grid{axis_over(area.width, crop.left, crop.size.width, output.width),
                     axis_over(area.height, crop.top, crop.size.height, output.height)};
    const auto from_centre = [](u32 point) { return 2.0 * point / ShadingGrid::cells - 1; };
    for (u32 i = 0; i < grid.gains.size(); ++i) {
        const double radius = std::hypot(from_centre(i % ShadingGrid::points) * area.width,
                                         from_centre(i / ShadingGrid::points) * area.height) /
                              std::hypot(area.width, area.height);
        for (size_t color = 0; color < 3; ++color)
            grid.gains[i][color] =
                static_cast<u32>(share_at((*percentages_)[color], radius) * ShadingGrid::one);
    }
    return shaded(light, grid);
}

}  // namespace subdevsim
