description: The CSI of the i.MX6UL, 7 and 8M, after drivers/media/platform/nxp of Linux 6.12
drivers: [imx7-csi]
entities: [csi capture]
rules:
  # The node compares only the size, and whether both sides are YUV.
  - kind: capture
    keys:
      checks: [yuv, size]
      fields: [none]
      formats:
        - {fourcc: UYVY, codes: [UYVY8_2X8, UYVY8_1X16]}
        - {fourcc: YUYV, codes: [YUYV8_2X8, YUYV8_1X16]}
        - {fourcc: BA81, codes: [SBGGR8_1X8]}
        - {fourcc: GBRG, codes: [SGBRG8_1X8]}
        - {fourcc: GRBG, codes: [SGRBG8_1X8]}
        - {fourcc: RGGB, codes: [SRGGB8_1X8]}
        - {fourcc: BG10, codes: [SBGGR10_1X10]}
        - {fourcc: GB10, codes: [SGBRG10_1X10]}
        - {fourcc: BA10, codes: [SGRBG10_1X10]}
        - {fourcc: RG10, codes: [SRGGB10_1X10]}
        - {fourcc: BG12, codes: [SBGGR12_1X12]}
        - {fourcc: GB12, codes: [SGBRG12_1X12]}
        - {fourcc: BA12, codes: [SGRBG12_1X12]}
        - {fourcc: RG12, codes: [SRGGB12_1X12]}
        - {fourcc: BG14, codes: [SBGGR14_1X14]}
        - {fourcc: GB14, codes: [SGBRG14_1X14]}
        - {fourcc: GR14, codes: [SGRBG14_1X14]}
        - {fourcc: RG14, codes: [SRGGB14_1X14]}
        - {fourcc: GREY, codes: [Y8_1X8]}
        - {fourcc: Y10, codes: [Y10_1X10]}
        - {fourcc: Y12, codes: [Y12_1X12]}
        - {fourcc: Y14, codes: [Y14_1X14]}

  # The driver once shared the i.MX6's node, which has 16-bit Bayer and takes its pad's size.
  - kind: capture
    kernel_before: 6.0
    keys:
      formats: [UYVY, YUYV,
                {fourcc: BYR2, codes: [SBGGR10_1X10, SBGGR12_1X12, SBGGR14_1X14, SBGGR16_1X16]},
                {fourcc: GB16, codes: [SGBRG10_1X10, SGBRG12_1X12, SGBRG14_1X14, SGBRG16_1X16]},
                {fourcc: GR16, codes: [SGRBG10_1X10, SGRBG12_1X12, SGRBG14_1X14, SGRBG16_1X16]},
                {fourcc: RG16, codes: [SRGGB10_1X10, SRGGB12_1X12, SRGGB14_1X14, SRGGB16_1X16]},
                BA81, GBRG, GRBG, RGGB, BG10, GB10, BA10, RG10, GREY, Y10, Y12]
  - kind: capture
    kernel_before: 5.13
    keys: {size_from_pad: true, code_from_pad: true, merge_controls: [sensor]}

  - kind: subdev
    sinks:
      codes: [UYVY8_2X8, UYVY8_1X16, YUYV8_2X8, YUYV8_1X16, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8,
              SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10, SBGGR12_1X12,
              SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12, SBGGR14_1X14, SGBRG14_1X14, SGRBG14_1X14,
              SRGGB14_1X14, Y8_1X8, Y10_1X10, Y12_1X12, Y14_1X14]
    sources: {follows: all}

  - kind: subdev
    names: [csi]
    sinks: {fields: [none, interlaced]}

  - kind: subdev
    names: ["*mux"]
    keys: {selects_input: true}
    sinks: {codes: []}
    sources: {codes: []}

  # Older kernels, whose receiver is imx7-mipi-csis, take the 2X8 codes of the rule above.
  - kind: subdev
    names: ["csis-*"]
    sinks:
      codes: [UYVY8_1X16, RGB565_1X16, BGR888_1X24, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
              Y8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10, Y10_1X10,
              SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12, Y12_1X12, SBGGR14_1X14,
              SGBRG14_1X14, SGRBG14_1X14, SRGGB14_1X14, JPEG_1X8]
      fields: [none]
    sources:
      converts: [{from: [BGR888_1X24], to: [RGB888_1X24]}]

  - kind: subdev
    names: ["imx8mq-mipi-csi2*"]
    sinks:
      codes: [SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, Y8_1X8, SBGGR10_1X10, SGBRG10_1X10,
              SGRBG10_1X10, SRGGB10_1X10, Y10_1X10, SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12,
              SRGGB12_1X12, Y12_1X12, SBGGR14_1X14, SGBRG14_1X14, SGRBG14_1X14, SRGGB14_1X14,
              YUYV8_1X16, UYVY8_1X16]
