#include "drivers/ipu3/geometry.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/pixels/transforms.hpp"

namespace subdevsim::ipu3 {
namespace {

Size rounded(Size size, Size step) {
    const auto side = [](u32 length, u32 multiple) {
        return (std::max(length, 32U) + multiple / 2) / multiple * multiple;
    };
    return Size{side(size.width, step.width), side(size.height, step.height)}.expanded_to({32, 32});
}

Size size_or(Size size, Size fallback) {
    return size.area() == 0 ? fallback : size;
}

}  // namespace

Size nearest_output_size(Size wanted) {
    return rounded(wanted, {8, 4});
}

Geometry Geometry::completed(Size input, Size output) const {
    return {rounded(size_or(feeder, input), {2, 1}), rounded(size_or(downscaled, output), {4, 1}),
            nearest_output_size(size_or(corrected, output))};
}

std::string Geometry::obstacle(Size output) const {
    if (output.bounded_to(corrected) != output)
        return fmt::format("the output, {}, is larger than the format of pad 0, {}",
                           to_string(output), to_string(corrected));
    const u64 ratio_in_32nds = u64{feeder.height} * 32 / downscaled.height;
    if (ratio_in_32nds < 32 || ratio_in_32nds > 128)
        return fmt::format("the crop, {}, is not 1 to 4 times as high as the compose, {}",
                           to_string(feeder), to_string(downscaled));
    return {};
}

PictureRef Geometry::downscale(const PictureRef& input) const {
    const PictureRef fed = middle_of(input, feeder);
    return scaled(fed, downscaled.bounded_to(fed->size()));
}

PictureRef middle_of(const PictureRef& picture, Size size) {
    const Size whole = picture->size();
    const Size part = size.bounded_to(whole);
    const auto margin = [](u32 spare) { return static_cast<s32>(spare / 4 * 2); };
    return cropped(picture,
                   {margin(whole.width - part.width), margin(whole.height - part.height), part});
}

PictureRef scaled_to_fill(const PictureRef& picture, Size size) {
    const Size whole = picture->size();
    const Size same_shape{static_cast<u32>(u64{whole.height} * size.width / size.height),
                          static_cast<u32>(u64{whole.width} * size.height / size.width)};
    return scaled(middle_of(picture, same_shape.expanded_to({2, 2})), size);
}

}  // namespace subdevsim::ipu3
