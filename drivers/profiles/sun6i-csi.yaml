description: Allwinner's CSI from the A31 on, after platform/sunxi/sun6i-csi and sun6i-mipi-csi2 of Linux 6.12.
drivers: [sun6i-csi]
entities: ["sun6i-csi*"]
rules:
  - kind: subdev
    sinks:
      fields: [none]
      codes: [
        SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10,
        SRGGB10_1X10, SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12, RGB565_2X8_LE,
        RGB565_2X8_BE, YUYV8_2X8, UYVY8_2X8, YVYU8_2X8, VYUY8_2X8, YUYV8_1X16, UYVY8_1X16,
        YVYU8_1X16, VYUY8_1X16, JPEG_1X8]
    sources: {follows: all}
  - kind: subdev
    names: ["*mipi-csi2"]
    sinks:
      codes: [
        SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10,
        SRGGB10_1X10]
  # Packed YUV is written as it comes, and planar YUV is made from any order.
  - kind: capture
    keys:
      mismatch: EINVAL
      checks: [code, size]
      min_size: 32x32
      max_size: 4800x4800
      size_step: 2
      formats: [
        {fourcc: BA81, codes: [SBGGR8_1X8]}, {fourcc: GBRG, codes: [SGBRG8_1X8]},
        {fourcc: GRBG, codes: [SGRBG8_1X8]}, {fourcc: RGGB, codes: [SRGGB8_1X8]},
        {fourcc: BG10, codes: [SBGGR10_1X10]}, {fourcc: GB10, codes: [SGBRG10_1X10]},
        {fourcc: BA10, codes: [SGRBG10_1X10]}, {fourcc: RG10, codes: [SRGGB10_1X10]},
        {fourcc: BG12, codes: [SBGGR12_1X12]}, {fourcc: GB12, codes: [SGBRG12_1X12]},
        {fourcc: BA12, codes: [SGRBG12_1X12]}, {fourcc: RG12, codes: [SRGGB12_1X12]},
        {fourcc: RGBP, codes: [RGB565_2X8_LE]}, {fourcc: RGBR, codes: [RGB565_2X8_BE]},
        {fourcc: YUYV, codes: [YUYV8_2X8, YUYV8_1X16]},
        {fourcc: YVYU, codes: [YVYU8_2X8, YVYU8_1X16]},
        {fourcc: UYVY, codes: [UYVY8_2X8, UYVY8_1X16]},
        {fourcc: VYUY, codes: [VYUY8_2X8, VYUY8_1X16]},
        {fourcc: NV16, codes: &yuv422 [YUYV8_2X8, UYVY8_2X8, YVYU8_2X8, VYUY8_2X8,
                                       YUYV8_1X16, UYVY8_1X16, YVYU8_1X16, VYUY8_1X16]},
        {fourcc: NV61, codes: *yuv422}, {fourcc: 422P, codes: *yuv422},
        {fourcc: HM12, codes: *yuv422}, {fourcc: NV12, codes: *yuv422},
        {fourcc: NV21, codes: *yuv422}, {fourcc: YU12, codes: *yuv422},
        {fourcc: YV12, codes: *yuv422}, {fourcc: JPEG, codes: [JPEG_1X8]}]
  # Before Linux 6.2 there was no bridge, and the node had its sensor's controls.
  - kind: capture
    linked_to: [sensor]
    keys: {mismatch: EPIPE, merge_controls: [sensor]}
