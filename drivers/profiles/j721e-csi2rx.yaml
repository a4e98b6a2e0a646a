description: TI's CSI-2 receiver, after platform/ti/j721e-csi2rx and platform/cadence/cdns-csi2rx.c of Linux 6.12.
drivers: [j721e-csi2rx]
entities: ["*ticsi2rx*", j721e-csi2rx]
rules:
  # The 12-bit formats are those of TI's own kernel, which also has a sub-device before the nodes.
  - kind: subdev
    sinks:
      fields: [none]
      codes: [
        YUYV8_1X16, UYVY8_1X16, YVYU8_1X16, VYUY8_1X16, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8,
        SRGGB8_1X8, Y8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10, RGB565_1X16,
        RGB888_1X24, BGR888_1X24, SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12]
    sources: {follows: all}
  - kind: capture
    keys:
      mismatch: EPIPE
      checks: [code, size]
      fields: [none]
      min_size: 8x1
      max_size: 8192x16384
      size_step: 8x1
      formats: [
        {fourcc: YUYV, codes: [YUYV8_1X16]}, {fourcc: UYVY, codes: [UYVY8_1X16]},
        {fourcc: YVYU, codes: [YVYU8_1X16]}, {fourcc: VYUY, codes: [VYUY8_1X16]},
        {fourcc: BA81, codes: [SBGGR8_1X8]}, {fourcc: GBRG, codes: [SGBRG8_1X8]},
        {fourcc: GRBG, codes: [SGRBG8_1X8]}, {fourcc: RGGB, codes: [SRGGB8_1X8]},
        {fourcc: GREY, codes: [Y8_1X8]}, {fourcc: BG10, codes: [SBGGR10_1X10]},
        {fourcc: GB10, codes: [SGBRG10_1X10]}, {fourcc: BA10, codes: [SGRBG10_1X10]},
        {fourcc: RG10, codes: [SRGGB10_1X10]}, {fourcc: RGBR, codes: [RGB565_1X16]},
        {fourcc: XR24, codes: [RGB888_1X24]}, {fourcc: XB24, codes: [BGR888_1X24]},
        {fourcc: BG12, codes: [SBGGR12_1X12]}, {fourcc: GB12, codes: [SGBRG12_1X12]},
        {fourcc: BA12, codes: [SGRBG12_1X12]}, {fourcc: RG12, codes: [SRGGB12_1X12]}]
