// Every media bus code of Linux 6.12.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "uapi/types.hpp"

namespace subdevsim::uapi {

enum class BusFamily { fixed, rgb, yuv, bayer, jpeg, vendor, hsv, metadata };

// Bit 0 is the column of the red pixel in a 2x2 cell and bit 1 its row, so a flip is an XOR.
enum class BayerOrder : u8 { rggb, grbg, gbrg, bggr };

// What sets a code apart from the others of its family and depth.
enum class BusComponents { alike, luma_only, wider_green };

struct BusFormat {
    u32 code;
    std::string_view name;  // without MEDIA_BUS_FMT_
    BusFamily family;
    u32 depth;  // bits of the widest component, before any compression
    BusComponents components = BusComponents::alike;

    std::optional<BayerOrder> bayer_order() const;
};

std::span<const BusFormat> all_bus_formats();
// These two know the draft codes too.
const BusFormat* find_bus_format(u32 code);
// Takes any case, with or without MEDIA_BUS_FMT_.
const BusFormat* find_bus_format(std::string_view name);
bool is_released(u32 code);
// An unknown code comes back in hex.
std::string bus_code_name(u32 code);
bool is_family(u32 code, BusFamily family);
// The code of a mirrored image: another Bayer order, or the same code.
u32 flipped_bus_code(u32 code, bool horizontally, bool vertically);

}  // namespace subdevsim::uapi
