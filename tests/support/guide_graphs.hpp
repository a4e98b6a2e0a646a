// The graphs of the kernel's admin guide as they are after boot, with one of each kind of block.
#pragma once

#include "tests/support/dump_sketch.hpp"

namespace subdevsim::test {

inline constexpr char fixed_link[] = "ENABLED,IMMUTABLE";

// An i.MX6 with a sensor on CSI-2, and an analogue decoder on the parallel bus.
inline std::string imx6_dump() {
    const std::string bus = "UYVY8_2X8/640x480 field:none";
    const std::string inner = "AYUV8_1X32/640x480@1/30 field:none";
    const std::string unset = "Y8_1X8/1x1 field:none";
    const std::string input =
        "UYVY8_2X8/640x480@1/30 field:none crop.bounds:(0,0)/640x480 crop:(0,0)/640x480 "
        "compose.bounds:(0,0)/640x480 compose:(0,0)/640x480";
    return DumpSketch{"imx-media",
                      "5.10.0",
                      {{"ipu1_csi0", {input}, {inner, inner}},
                       {"ipu1_csi0 capture", {""}},
                       {"ipu1_vdic", {inner, bus}, {inner}},
                       {"ipu1_ic_prp", {inner}, {inner, inner}},
                       {"ipu1_ic_prpvf", {inner}, {inner}},
                       {"ipu1_ic_prpvf capture", {""}},
                       {"imx6-mipi-csi2", {bus}, {bus}},
                       {"ipu1_csi0_mux", {unset, unset}, {unset}},
                       {"camera 1-003c", {}, {bus}},
                       {"decoder 3-0021", {}, {"UYVY8_2X8/720x240 field:alternate"}}},
                      {{"camera 1-003c", 0, "imx6-mipi-csi2", 0},
                       {"imx6-mipi-csi2", 1, "ipu1_csi0_mux", 0},
                       {"decoder 3-0021", 0, "ipu1_csi0_mux", 1},
                       {"ipu1_csi0_mux", 2, "ipu1_csi0", 0},
                       {"ipu1_csi0", 1, "ipu1_vdic", 0},
                       {"ipu1_csi0", 1, "ipu1_ic_prp", 0},
                       {"ipu1_csi0", 2, "ipu1_csi0 capture", 0},
                       {"ipu1_vdic", 2, "ipu1_ic_prp", 0},
                       {"ipu1_ic_prp", 2, "ipu1_ic_prpvf", 0},
                       {"ipu1_ic_prpvf", 1, "ipu1_ic_prpvf capture", 0}}}
        .text();
}

inline std::string imx7_dump() {
    const std::string bus = "UYVY8_2X8/640x480 field:none";
    const std::string serial = "UYVY8_1X16/640x480 field:none";
    const std::string unset = "Y8_1X8/1x1 field:none";
    return DumpSketch{"imx7-csi",
                      "6.12.0",
                      {{"csi", {bus}, {bus}},
                       {"csi capture", {""}},
                       {"csi-mux", {unset, unset}, {unset}},
                       {"csis-30750000.mipi-csi", {serial}, {serial}},
                       {"camera 1-0036", {}, {"SBGGR10_1X10/160x120 field:none"}}},
                      {{"camera 1-0036", 0, "csis-30750000.mipi-csi", 0},
                       {"csis-30750000.mipi-csi", 1, "csi-mux", 1},
                       {"csi-mux", 2, "csi", 0, fixed_link},
                       {"csi", 1, "csi capture", 0, fixed_link}}}
        .text();
}

inline std::string cio2_dump(const std::string& node) {
    const std::string bus = "SGRBG10_1X10/1936x1096 field:none";
    return DumpSketch{
        "ipu3-cio2",
        "6.12.0",
        {{"ipu3-csi2 0", {bus}, {bus}},
         {node, {""}},
         {"camera 10-0036", {}, {"SGRBG10_1X10/160x120 field:none"}}},
        {{"camera 10-0036", 0, "ipu3-csi2 0", 0}, {"ipu3-csi2 0", 1, node, 0, fixed_link}}}
        .text();
}

inline std::string ipu6_dump() {
    const std::string bus = "SGRBG10_1X10/4096x3072 field:none";
    const std::string output = bus + " crop.bounds:(0,0)/4096x3072 crop:(0,0)/0x0";
    return DumpSketch{"intel-ipu6",
                      "6.12.0",
                      {{"Intel IPU6 ISYS Capture 0", {""}},
                       {"Intel IPU6 ISYS Capture 1", {""}},
                       {"Intel IPU6 CSI2 0", {bus}, {output, ""}, "0/0 -> 1/0 [ACTIVE]"},
                       {"camera 3-0036", {}, {"SBGGR10_1X10/168x120 field:none"}}},
                      {{"camera 3-0036", 0, "Intel IPU6 CSI2 0", 0, fixed_link},
                       {"Intel IPU6 CSI2 0", 1, "Intel IPU6 ISYS Capture 0", 0},
                       {"Intel IPU6 CSI2 0", 2, "Intel IPU6 ISYS Capture 1", 0}}}
        .text();
}

// The guide's graph is from before the receiver had an entity of its own.
inline std::string rkisp1_dump() {
    const std::string whole = " crop.bounds:(0,0)/800x600 crop:(0,0)/800x600";
    const std::string raw = "SRGGB10_1X10/800x600 field:none";
    const std::string yuv = "YUYV8_2X8/800x600 field:none";
    const std::string data = "unknown/0x0 field:none";
    return DumpSketch{"rkisp1",
                      "5.15.0",
                      {{"rkisp1_isp", {raw + whole, data}, {yuv + whole, data}},
                       {"rkisp1_resizer_selfpath", {yuv + whole}, {yuv}},
                       {"rkisp1_selfpath", {""}},
                       {"rkisp1_stats", {""}},
                       {"rkisp1_params", {}, {""}},
                       {"camera 4-0010", {}, {"SRGGB10_1X10/164x124 field:none"}}},
                      {{"camera 4-0010", 0, "rkisp1_isp", 0, "ENABLED"},
                       {"rkisp1_params", 0, "rkisp1_isp", 1, fixed_link},
                       {"rkisp1_isp", 2, "rkisp1_resizer_selfpath", 0, "ENABLED"},
                       {"rkisp1_isp", 3, "rkisp1_stats", 0, fixed_link},
                       {"rkisp1_resizer_selfpath", 1, "rkisp1_selfpath", 0, fixed_link}}}
        .text();
}

inline std::string camss_dump(const std::string& version = "6.12.0",
                              const std::string& code = "UYVY8_1X16") {
    const std::string bus = code + "/1920x1080 field:none";
    const std::string scaled = bus + " compose.bounds:(0,0)/1920x1080 compose:(0,0)/1920x1080";
    const std::string cropped = bus + " crop.bounds:(0,0)/1920x1080 crop:(0,0)/1920x1080";
    return DumpSketch{"qcom-camss",
                      version,
                      {{"msm_csiphy0", {bus}, {bus}},
                       {"msm_csid0", {bus}, {bus}},
                       {"msm_ispif0", {bus}, {bus}},
                       {"msm_vfe0_rdi0", {bus}, {bus}},
                       {"msm_vfe0_video0", {""}},
                       {"msm_vfe0_pix", {scaled}, {cropped}},
                       {"msm_vfe0_video3", {""}},
                       {"camera 1-0076", {}, {bus}}},
                      {{"camera 1-0076", 0, "msm_csiphy0", 0, fixed_link},
                       {"msm_csiphy0", 1, "msm_csid0", 0},
                       {"msm_csid0", 1, "msm_ispif0", 0},
                       {"msm_ispif0", 1, "msm_vfe0_rdi0", 0},
                       {"msm_ispif0", 1, "msm_vfe0_pix", 0},
                       {"msm_vfe0_rdi0", 1, "msm_vfe0_video0", 0, fixed_link},
                       {"msm_vfe0_pix", 1, "msm_vfe0_video3", 0, fixed_link}}}
        .text();
}

}  // namespace subdevsim::test
