description: The ISI of the i.MX 8 and 9, after platform/nxp/imx8-isi and imx-mipi-csis.c of Linux 6.12.
drivers: [mxc-isi]
entities: [crossbar]
rules:
  - kind: subdev
    names: [crossbar, "mxc_isi.?"]
    sinks:
      fields: [none]
      codes: [
        UYVY8_1X16, RGB565_1X16, RGB888_1X24, Y8_1X8, Y10_1X10, Y12_1X12, Y14_1X14, SBGGR8_1X8,
        SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10,
        SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12, SBGGR14_1X14, SGBRG14_1X14,
        SGRBG14_1X14, SRGGB14_1X14, JPEG_1X8]
    sources: {follows: all}
  # A pipe converts between YUV and RGB, and its rectangles give the size.
  - kind: subdev
    names: ["mxc_isi.?"]
    sources:
      follows: size
      converts:
        - {from: [UYVY8_1X16], to: [YUV8_1X24, RGB888_1X24]}
        - {from: [RGB565_1X16, RGB888_1X24], to: [RGB888_1X24, YUV8_1X24]}
  - kind: subdev
    names: ["csis-*"]
    sources: {follows: all, converts: [{from: [BGR888_1X24], to: [RGB888_1X24]}]}
  - kind: capture
    keys:
      multiplanar: true
      mismatch: EINVAL
      checks: [code, size]
      fields: [none]
      keeps_stride: true
      min_size: 1x1
      max_size: 4096x8191
      size_step: 1
      formats: [
        {fourcc: YUYV, codes: [YUV8_1X24]}, {fourcc: YUVA, codes: [YUV8_1X24]},
        {fourcc: NV12, codes: [YUV8_1X24]}, {fourcc: NM12, codes: [YUV8_1X24]},
        {fourcc: NV16, codes: [YUV8_1X24]}, {fourcc: NM16, codes: [YUV8_1X24]},
        {fourcc: YM24, codes: [YUV8_1X24]}, {fourcc: RGBP, codes: [RGB888_1X24]},
        {fourcc: RGB3, codes: [RGB888_1X24]}, {fourcc: BGR3, codes: [RGB888_1X24]},
        {fourcc: XR24, codes: [RGB888_1X24]}, {fourcc: AR24, codes: [RGB888_1X24]},
        {fourcc: GREY, codes: [Y8_1X8]}, {fourcc: Y10, codes: [Y10_1X10]},
        {fourcc: Y12, codes: [Y12_1X12]}, {fourcc: Y14, codes: [Y14_1X14]},
        {fourcc: BA81, codes: [SBGGR8_1X8]}, {fourcc: GBRG, codes: [SGBRG8_1X8]},
        {fourcc: GRBG, codes: [SGRBG8_1X8]}, {fourcc: RGGB, codes: [SRGGB8_1X8]},
        {fourcc: BG10, codes: [SBGGR10_1X10]}, {fourcc: GB10, codes: [SGBRG10_1X10]},
        {fourcc: BA10, codes: [SGRBG10_1X10]}, {fourcc: RG10, codes: [SRGGB10_1X10]},
        {fourcc: BG12, codes: [SBGGR12_1X12]}, {fourcc: GB12, codes: [SGBRG12_1X12]},
        {fourcc: BA12, codes: [SGRBG12_1X12]}, {fourcc: RG12, codes: [SRGGB12_1X12]},
        {fourcc: BG14, codes: [SBGGR14_1X14]}, {fourcc: GB14, codes: [SGBRG14_1X14]},
        {fourcc: GR14, codes: [SGRBG14_1X14]}, {fourcc: RG14, codes: [SRGGB14_1X14]},
        {fourcc: MJPG, codes: [JPEG_1X8]}]
