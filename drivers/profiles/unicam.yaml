description: The Raspberry Pi's receiver, after platform/broadcom of Linux 6.12 and platform/bcm2835 of that board's own kernel.
drivers: [unicam, unicam-legacy]
entities: ["unicam-*"]
rules:
  - kind: subdev
    sinks:
      fields: [none]
      codes: [
        YUYV8_1X16, UYVY8_1X16, YVYU8_1X16, VYUY8_1X16, RGB565_1X16, RGB888_1X24, BGR888_1X24,
        SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10,
        SRGGB10_1X10, SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12, SBGGR14_1X14,
        SGBRG14_1X14, SGRBG14_1X14, SRGGB14_1X14, Y8_1X8, Y10_1X10, Y12_1X12, Y14_1X14]
    sources: {follows: all}
  - kind: capture
    keys:
      mismatch: EPIPE
      checks: [code, size, field]
      stride_alignment: 32
      keeps_stride: true
      min_size: 16x16
      max_size: 16376x16376
      size_step: 4x1
      formats: [
        {fourcc: YUYV, codes: [YUYV8_1X16]}, {fourcc: UYVY, codes: [UYVY8_1X16]},
        {fourcc: YVYU, codes: [YVYU8_1X16]}, {fourcc: VYUY, codes: [VYUY8_1X16]},
        {fourcc: RGBP, codes: [RGB565_1X16]}, {fourcc: RGB3, codes: [RGB888_1X24]},
        {fourcc: BGR3, codes: [BGR888_1X24]}, {fourcc: BA81, codes: [SBGGR8_1X8]},
        {fourcc: GBRG, codes: [SGBRG8_1X8]}, {fourcc: GRBG, codes: [SGRBG8_1X8]},
        {fourcc: RGGB, codes: [SRGGB8_1X8]}, {fourcc: pBAA, codes: [SBGGR10_1X10]},
        {fourcc: pGAA, codes: [SGBRG10_1X10]}, {fourcc: pgAA, codes: [SGRBG10_1X10]},
        {fourcc: pRAA, codes: [SRGGB10_1X10]}, {fourcc: BG10, codes: [SBGGR10_1X10]},
        {fourcc: GB10, codes: [SGBRG10_1X10]}, {fourcc: BA10, codes: [SGRBG10_1X10]},
        {fourcc: RG10, codes: [SRGGB10_1X10]}, {fourcc: pBCC, codes: [SBGGR12_1X12]},
        {fourcc: pGCC, codes: [SGBRG12_1X12]}, {fourcc: pgCC, codes: [SGRBG12_1X12]},
        {fourcc: pRCC, codes: [SRGGB12_1X12]}, {fourcc: BG12, codes: [SBGGR12_1X12]},
        {fourcc: GB12, codes: [SGBRG12_1X12]}, {fourcc: BA12, codes: [SGRBG12_1X12]},
        {fourcc: RG12, codes: [SRGGB12_1X12]}, {fourcc: pBEE, codes: [SBGGR14_1X14]},
        {fourcc: pGEE, codes: [SGBRG14_1X14]}, {fourcc: pgEE, codes: [SGRBG14_1X14]},
        {fourcc: pREE, codes: [SRGGB14_1X14]}, {fourcc: BG14, codes: [SBGGR14_1X14]},
        {fourcc: GB14, codes: [SGBRG14_1X14]}, {fourcc: GR14, codes: [SGRBG14_1X14]},
        {fourcc: RG14, codes: [SRGGB14_1X14]}, {fourcc: GREY, codes: [Y8_1X8]},
        {fourcc: Y10P, codes: [Y10_1X10]}, {fourcc: Y10, codes: [Y10_1X10]},
        {fourcc: Y12P, codes: [Y12_1X12]}, {fourcc: Y12, codes: [Y12_1X12]},
        {fourcc: Y14P, codes: [Y14_1X14]}, {fourcc: Y14, codes: [Y14_1X14]}]
  # The Raspberry Pi's own kernel has no sub-device. Its versions differ in the order of 24-bit RGB.
  - kind: capture
    linked_to: [sensor]
    keys:
      mismatch: EINVAL
      checks: [code, size]
      formats: [
        {fourcc: YUYV, codes: [YUYV8_2X8, YUYV8_1X16]},
        {fourcc: UYVY, codes: [UYVY8_2X8, UYVY8_1X16]},
        {fourcc: YVYU, codes: [YVYU8_2X8, YVYU8_1X16]},
        {fourcc: VYUY, codes: [VYUY8_2X8, VYUY8_1X16]}, {fourcc: RGBP, codes: [RGB565_2X8_LE]},
        {fourcc: RGBR, codes: [RGB565_2X8_BE]}, {fourcc: RGBO, codes: [RGB555_2X8_PADHI_LE]},
        {fourcc: RGBQ, codes: [RGB555_2X8_PADHI_BE]},
        {fourcc: RGB3, codes: [RGB888_1X24, BGR888_1X24]},
        {fourcc: BGR3, codes: [BGR888_1X24, RGB888_1X24]}, {fourcc: RGB4, codes: [ARGB8888_1X32]},
        {fourcc: BA81, codes: [SBGGR8_1X8]}, {fourcc: GBRG, codes: [SGBRG8_1X8]},
        {fourcc: GRBG, codes: [SGRBG8_1X8]}, {fourcc: RGGB, codes: [SRGGB8_1X8]},
        {fourcc: pBAA, codes: [SBGGR10_1X10]}, {fourcc: pGAA, codes: [SGBRG10_1X10]},
        {fourcc: pgAA, codes: [SGRBG10_1X10]}, {fourcc: pRAA, codes: [SRGGB10_1X10]},
        {fourcc: BG10, codes: [SBGGR10_1X10]}, {fourcc: GB10, codes: [SGBRG10_1X10]},
        {fourcc: BA10, codes: [SGRBG10_1X10]}, {fourcc: RG10, codes: [SRGGB10_1X10]},
        {fourcc: pBCC, codes: [SBGGR12_1X12]}, {fourcc: pGCC, codes: [SGBRG12_1X12]},
        {fourcc: pgCC, codes: [SGRBG12_1X12]}, {fourcc: pRCC, codes: [SRGGB12_1X12]},
        {fourcc: BG12, codes: [SBGGR12_1X12]}, {fourcc: GB12, codes: [SGBRG12_1X12]},
        {fourcc: BA12, codes: [SGRBG12_1X12]}, {fourcc: RG12, codes: [SRGGB12_1X12]},
        {fourcc: pBEE, codes: [SBGGR14_1X14]}, {fourcc: pGEE, codes: [SGBRG14_1X14]},
        {fourcc: pgEE, codes: [SGRBG14_1X14]}, {fourcc: pREE, codes: [SRGGB14_1X14]},
        {fourcc: BG14, codes: [SBGGR14_1X14]}, {fourcc: GB14, codes: [SGBRG14_1X14]},
        {fourcc: GR14, codes: [SGRBG14_1X14]}, {fourcc: RG14, codes: [SRGGB14_1X14]},
        {fourcc: GREY, codes: [Y8_1X8]}, {fourcc: Y10P, codes: [Y10_1X10]},
        {fourcc: Y10, codes: [Y10_1X10]}, {fourcc: Y12P, codes: [Y12_1X12]},
        {fourcc: Y12, codes: [Y12_1X12]}, {fourcc: Y14P, codes: [Y14_1X14]},
        {fourcc: Y14, codes: [Y14_1X14]}]
  # The overlays for these bridges choose the mode in which the node sets up its source.
  - kind: capture
    linked_to: ["tc358743*", "adv718*", "adv728*"]
    keys:
      io_mc: false
      size_from_pad: true
      merge_controls: [sensor]
      formats: [{fourcc: UYVY, codes: [UYVY8_2X8]}]
  - kind: capture
    linked_to: ["tc358743*"]
    keys:
      formats: [
        {fourcc: RGB3, codes: [RGB888_1X24]}, {fourcc: BGR3, codes: [RGB888_1X24]},
        {fourcc: UYVY, codes: [UYVY8_1X16]}]
  - kind: external
    names: ["tc358743*"]
    sources: {codes: [RGB888_1X24, UYVY8_1X16], sizes: []}
