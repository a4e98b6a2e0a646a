// The formats that RP1's camera front end can write, and the bus codes that fill them.
#pragma once

#include <span>

#include "drivers/pixels/format.hpp"
#include "drivers/settings/setting.hpp"
#include "uapi/sensor_data.hpp"

namespace subdevsim::pisp {

struct CfeFormat {
    u32 fourcc;
    u32 code;
    u32 wide_code = 0;  // of the same samples in 16 bits, if they are raw

    // The front end proper works only in 16 bits.
    bool suits_front_end() const { return code == wide_code; }
};

// The image formats, in the driver's order.
std::span<const CfeFormat> cfe_formats();
// The first with this code, or null.
const CfeFormat* find_cfe_code(u32 code);

inline constexpr Format cfe_default_format{
    MEDIA_BUS_FMT_SRGGB10_1X10,
    {640, 480},
    V4L2_FIELD_NONE,
    {V4L2_COLORSPACE_RAW, V4L2_XFER_FUNC_NONE, V4L2_YCBCR_ENC_601, V4L2_QUANTIZATION_FULL_RANGE}};

// Raspberry Pi's own kernel has a code for embedded data, which it takes as one long line.
inline constexpr Format downstream_data_format{uapi::bus_fmt_sensor_data, {16384, 1}};

// Whether the entity is that of Raspberry Pi's kernel, and not of the mainline one.
inline bool is_downstream(Setting& entity) {
    return entity.take_boolean("downstream", false);
}

}  // namespace subdevsim::pisp
