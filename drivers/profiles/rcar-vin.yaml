description: R-Car's video input, after platform/renesas/rcar-vin, rcar-csi2.c and rcar-isp.c of Linux 6.12.
drivers: [rcar_vin, rcar-vin]
entities: ["VIN* output"]
rules:
  - kind: subdev
    sinks:
      codes: [
        RGB888_1X24, UYVY8_1X16, YUYV8_1X16, UYVY8_2X8, YUYV10_2X10, Y10_1X10, SBGGR8_1X8,
        SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, Y8_1X8]
    sources: {follows: all}
  # The engine converts between YUV and RGB, and its lines are a multiple of 16 pixels long.
  - kind: capture
    keys:
      mismatch: EPIPE
      unlinked: EPIPE
      checks: [code, size]
      stride_alignment: 32
      min_size: 6x2
      max_size: 4096x4096
      size_step: 2x1
      formats: [
        {fourcc: YUYV, codes: &color [YUYV8_1X16, UYVY8_1X16, UYVY8_2X8, UYVY10_2X10, RGB888_1X24]},
        {fourcc: UYVY, codes: *color}, {fourcc: NV12, codes: *color}, {fourcc: NV16, codes: *color},
        {fourcc: RGBP, codes: *color}, {fourcc: XR15, codes: *color}, {fourcc: AR15, codes: *color},
        {fourcc: XR24, codes: *color, stride_alignment: 64},
        {fourcc: AR24, codes: *color, stride_alignment: 64},
        {fourcc: BA81, codes: [SBGGR8_1X8], stride_alignment: 16},
        {fourcc: GBRG, codes: [SGBRG8_1X8], stride_alignment: 16},
        {fourcc: GRBG, codes: [SGRBG8_1X8], stride_alignment: 16},
        {fourcc: RGGB, codes: [SRGGB8_1X8], stride_alignment: 16},
        {fourcc: GREY, codes: [Y8_1X8], stride_alignment: 16}]
