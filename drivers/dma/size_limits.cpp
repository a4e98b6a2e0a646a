#include "drivers/dma/size_limits.hpp"

#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

std::string step_text(Size step) {
    return step.width == step.height ? std::to_string(step.width) : to_string(step);
}

}  // namespace

Size read_size_step(const Setting& setting) {
    if (!parse_integer(setting.text())) return read_size(setting);
    const u32 step = setting.number(1, 256);
    return {step, step};
}

SizeLimits SizeLimits::read(Setting& map, const SizeLimits& inherited) {
    const Setting* step_setting = map.take_optional("size_step");
    const bool has_two_steps =
        step_setting ? !parse_integer(step_setting->text()) : inherited.may_lie_between_steps;
    const Size step = step_setting ? read_size_step(*step_setting) : inherited.step;

    const SizeLimits multiples{step, {~0U, ~0U}, step};
    const auto read_limit = [&](std::string_view key, Size fallback, Rounding rounding) {
        const Setting* setting = map.take_optional(key);
        if (!setting) return step_setting ? multiples.fit(fallback, rounding) : fallback;
        const Size size = read_size(*setting);
        if (!has_two_steps && !multiples.contains(size))
            setting->fail("{} is not a multiple of size_step, which is {}", to_string(size),
                          step_text(step));
        return size;
    };
    const SizeLimits limits{read_limit("min_size", inherited.min, Rounding::up),
                            read_limit("max_size", inherited.max, Rounding::down), step,
                            has_two_steps};
    if (limits.min.bounded_to(limits.max) != limits.min)
        map.fail("min_size {} is larger than max_size {}", to_string(limits.min),
                 to_string(limits.max));
    const Setting* largest = map.take_optional("max_size");
    check_frame_area(largest ? *largest : map, limits.max);
    return limits;
}

Size SizeLimits::fit(Size wanted, Rounding rounding) const {
    const Size stepped{SizeRange{min, max, step.width}.fit(wanted, rounding).width,
                       SizeRange{min, max, step.height}.fit(wanted, rounding).height};
    return {wanted.width >= max.width ? max.width : stepped.width,
            wanted.height >= max.height ? max.height : stepped.height};
}

SizeLimits SizeLimits::within(Size limit) const {
    const Size largest = fit(limit, Rounding::down).bounded_to(limit);
    return {min.bounded_to(largest), largest, step};
}

void SizeLimits::check(const Setting& where, Size size) const {
    if (!contains(size))
        where.fail("{} is not a size of this entity, which takes {} to {} in steps of {}",
                   to_string(size), to_string(min), to_string(max), step_text(step));
}

void check_frame_area(const Setting& where, Size size) {
    if (size.area() > most_frame_pixels) where.fail("a frame has at most 16384x16384 pixels");
}

}  // namespace subdevsim
