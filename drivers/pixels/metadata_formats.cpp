#include <cstring>

#include "drivers/pixels/pixel_layout.hpp"
#include "uapi/bcm2835_isp.hpp"
#include "uapi/ipu3.hpp"
#include "uapi/isp.hpp"
#include "uapi/pisp.hpp"
#include "uapi/pixel_formats.hpp"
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

// Bytes that came as the high bits of deeper samples. Those of a group lie `Step` bytes apart, and
// the rest of the group is their low bits.
template <u32 GroupPixels, u32 GroupBytes, u32 Step = 1>
struct PaddedByteRow {
    using Pixel = u8;
    static constexpr PlaneShape shape{GroupPixels, GroupBytes};

    static size_t place(size_t x) { return x / GroupPixels * GroupBytes + x % GroupPixels * Step; }
    static void pack(const u8* in, u8* out, size_t width) {
        std::memset(out, 0x55, shape.least_stride(static_cast<u32>(width)));
        for (size_t x = 0; x < width; ++x) out[place(x)] = in[x];
    }
    static void unpack(const u8* in, u8* out, size_t width) {
        for (size_t x = 0; x < width; ++x) out[x] = in[place(x)];
    }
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
        {uapi::meta_fmt_generic_csi2_10, "8-bit Generic Meta, 10b CSI-2", metadata, 8,
         &row_by_row<PaddedByteRow<4, 5>>, "META_10"},
        {uapi::meta_fmt_generic_csi2_12, "8-bit Generic Meta, 12b CSI-2", metadata, 8,
         &row_by_row<PaddedByteRow<2, 3>>, "META_12"},
        {uapi::fourcc_named("MC1E"), "8-bit Generic Meta, 14b CSI-2", metadata, 8,
         &row_by_row<PaddedByteRow<4, 7>>, "META_14"},
        {uapi::fourcc_named("MC1G"), "8-bit Generic Meta, 16b CSI-2", metadata, 8,
         &row_by_row<PaddedByteRow<1, 2>>, "META_16"},
        {uapi::fourcc_named("MC1K"), "8-bit Generic Meta, 20b CSI-2", metadata, 8,
         &row_by_row<PaddedByteRow<2, 5, 2>>, "META_20"},
        {uapi::fourcc_named("MC1O"), "8-bit Generic Meta, 24b CSI-2", metadata, 8,
         &row_by_row<PaddedByteRow<1, 3>>, "META_24"},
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
        structure_format(uapi::pisp::meta_fmt_fe_config, "RPi PiSP FE Config format",
                         sizeof(uapi::pisp::FrontEndConfig)),
        structure_format(uapi::pisp::meta_fmt_fe_statistics, "RPi PiSP FE Statistics format",
                         sizeof(uapi::pisp::Statistics)),
        structure_format(uapi::pisp::meta_fmt_be_config, "RPi PiSP BE Config format",
                         sizeof(uapi::pisp::BackEndConfig)),
        // These have the sizes that their drivers in Linux ask for.
        structure_format(V4L2_META_FMT_UVC, "UVC Payload Header Metadata", 10240),
        structure_format(V4L2_META_FMT_D4XX, "Intel D4xx UVC Metadata", 10240),
        structure_format(V4L2_META_FMT_VIVID, "Vivid Metadata", 8),
        structure_format(V4L2_META_FMT_VSP1_HGO, "R-Car VSP1 1-D Histogram", 1032),
        structure_format(V4L2_META_FMT_VSP1_HGT, "R-Car VSP1 2-D Histogram", 776),
        structure_format(SUBDEVSIM_META_FMT_ISP_PARAMS, "subdevsim ISP Parameters",
                         sizeof(subdevsim_isp_params)),
        structure_format(SUBDEVSIM_META_FMT_ISP_STATS, "subdevsim ISP Statistics",
                         sizeof(subdevsim_isp_stats)),
    };
}

}  // namespace subdevsim
