// Reads V4L2's value types from a board, in the spelling that media-ctl uses.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/core/subdev/state.hpp"
#include "drivers/pixels/format.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

inline constexpr u32 max_image_side = 65536;

// A dump may have what no driver should, such as a size of 0x0.
enum class Values { sensible, any };

Size read_size(const Setting& setting);                                            // 640x480
Rect read_rect(const Setting& setting, Values values = Values::sensible);          // (8,8)/640x480
Fraction read_fraction(const Setting& setting, Values values = Values::sensible);  // 1/30
Format read_format(const Setting& setting,
                   Values values = Values::sensible);  // SGRBG8_1X8/640x480 colorspace:raw
// Words like "field:none colorspace:raw", as a format with no code and no size.
Format parse_format_properties(const Setting& where, std::string_view text);
// [none, interlaced]
std::vector<u32> read_field_list(const Setting& list);
// Text for a field of 32 bytes.
std::string read_short_label(const Setting& setting);
u32 read_bus_code(const Setting& setting);  // SGRBG8_1X8, or 0x3002
// A list of codes, and of families such as "bayer".
std::vector<u32> read_bus_codes(const Setting& setting);
// An entity's `min_size`, `max_size` and `size_step`.
SizeRange read_size_range(Setting& entity, Size default_min);

void check_size_in_range(const Setting& where, Size size, const SizeRange& range);
// A size that is part of a setting's text.
Size parse_size(const Setting& where, std::string_view text, Values values = Values::sensible);
// A list of routes like "0/0 -> 4/1 [inactive]", checked against the entity's pads.
std::vector<Route> read_routes(const Setting& list, const Entity& entity, u32 restrictions);

}  // namespace subdevsim
