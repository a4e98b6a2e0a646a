#include <cstring>

#include "drivers/pixels/pixel_layout.hpp"
#include "uapi/bcm2835_isp.hpp"
#include "uapi/ipu3.hpp"
#include "uapi/isp.hpp"
#include "uapi/rkisp1.hpp"
#include "uapi/sensor_data.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

struct ByteRow {
    using Pixel = u8;
    static constexpr PlaneShape shape{1, 1};

    static void pack(const u8* in, u8* out, size_t width) { std::memcpy(out, in, width); }
    static void unpack(const u8* in, u8* out, size_t width) { std::memcpy(out, in, width); }
};

PixelFormat structure_format(u32 fourcc, const char* description, u32 size) {
    return {
        fourcc, description, PixelFamily::metadata, 8, &row_by_row<ByteRow>, "METADATA_FIXED", 1,
        {},     size};
}

}  // namespace

std::vector<PixelFormat> metadata_formats() {
    using enum PixelFamily;
    return {
        {uapi::meta_fmt_generic_8, "8-bit Generic Metadata", metadata, 8, &row_by_row<ByteRow>,
         "META"},
        {uapi::meta_fmt_sensor_data,
         "Sensor Ancillary Metadata",
         metadata,
         8,
         &row_by_row<ByteRow>,
         "SENSOR_DATA",
         1,
         {},
         0,
         true},
        structure_format(V4L2_META_FMT_RK_ISP1_PARAMS, "Rockchip ISP1 3A Parameters",
                         uapi::rkisp1::fixed_params_size),
        structure_format(uapi::rkisp1::meta_fmt_ext_params, "Rockchip ISP1 Ext 3A Params",
                         uapi::rkisp1::ext_params_size),
        structure_format(V4L2_META_FMT_RK_ISP1_STAT_3A, "Rockchip ISP1 3A Statistics",
                         sizeof(uapi::rkisp1::Statistics)),
        structure_format(uapi::bcm2835::meta_fmt_statistics, "BCM2835 ISP Image Statistics",
                         sizeof(uapi::bcm2835::Statistics)),
        structure_format(uapi::ipu3::meta_fmt_parameters, "IPU3 processing parameters",
                         sizeof(uapi::ipu3::Parameters)),
        structure_format(uapi::ipu3::meta_fmt_statistics, "IPU3 3A statistics",
                         sizeof(uapi::ipu3::Statistics)),
        structure_format(SUBDEVSIM_META_FMT_ISP_PARAMS, "subdevsim ISP Parameters",
                         sizeof(subdevsim_isp_params)),
        structure_format(SUBDEVSIM_META_FMT_ISP_STATS, "subdevsim ISP Statistics",
                         sizeof(subdevsim_isp_stats)),
    };
}

}  // namespace subdevsim
