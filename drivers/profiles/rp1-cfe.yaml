description: The Raspberry Pi 5's camera front end, after platform/raspberrypi/rp1_cfe of that board's own kernel, 6.1 to 6.12.
drivers: [rp1-cfe]
entities: ["rp1-cfe-*"]
rules:
  # A channel of the receiver passes on what it gets, and can widen raw samples to 16 bits.
  - kind: subdev
    names: [csi2]
    sinks: {codes: [], fields: [none]}
    sources:
      follows: size
      converts:
        - {from: [SBGGR8_1X8], to: [SBGGR8_1X8, SBGGR16_1X16]}
        - {from: [SGBRG8_1X8], to: [SGBRG8_1X8, SGBRG16_1X16]}
        - {from: [SGRBG8_1X8], to: [SGRBG8_1X8, SGRBG16_1X16]}
        - {from: [SRGGB8_1X8], to: [SRGGB8_1X8, SRGGB16_1X16]}
        - {from: [Y8_1X8], to: [Y8_1X8, Y16_1X16]}
        - {from: [SBGGR10_1X10], to: [SBGGR10_1X10, SBGGR16_1X16]}
        - {from: [SGBRG10_1X10], to: [SGBRG10_1X10, SGBRG16_1X16]}
        - {from: [SGRBG10_1X10], to: [SGRBG10_1X10, SGRBG16_1X16]}
        - {from: [SRGGB10_1X10], to: [SRGGB10_1X10, SRGGB16_1X16]}
        - {from: [Y10_1X10], to: [Y10_1X10, Y16_1X16]}
        - {from: [SBGGR12_1X12], to: [SBGGR12_1X12, SBGGR16_1X16]}
        - {from: [SGBRG12_1X12], to: [SGBRG12_1X12, SGBRG16_1X16]}
        - {from: [SGRBG12_1X12], to: [SGRBG12_1X12, SGRBG16_1X16]}
        - {from: [SRGGB12_1X12], to: [SRGGB12_1X12, SRGGB16_1X16]}
        - {from: [Y12_1X12], to: [Y12_1X12, Y16_1X16]}
        - {from: [SBGGR14_1X14], to: [SBGGR14_1X14, SBGGR16_1X16]}
        - {from: [SGBRG14_1X14], to: [SGBRG14_1X14, SGBRG16_1X16]}
        - {from: [SGRBG14_1X14], to: [SGRBG14_1X14, SGRBG16_1X16]}
        - {from: [SRGGB14_1X14], to: [SRGGB14_1X14, SRGGB16_1X16]}
        - {from: [Y14_1X14], to: [Y14_1X14, Y16_1X16]}
  - kind: subdev
    names: [pisp-fe]
    pads:
      0:
        fields: [none]
        codes: [SRGGB16_1X16, SGRBG16_1X16, SGBRG16_1X16, SBGGR16_1X16, Y16_1X16]
  # The driver's versions differ in the order of 24-bit RGB.
  - kind: capture
    keys:
      mismatch: EINVAL
      unlinked: EINVAL
      checks: [code, size]
      fields: [none]
      stride_alignment: 16
      keeps_stride: true
      min_size: 16x16
      max_size: 16384x16384
      size_step: 4x1
      formats: [
        {fourcc: YUYV, codes: [YUYV8_1X16]}, {fourcc: UYVY, codes: [UYVY8_1X16]},
        {fourcc: YVYU, codes: [YVYU8_1X16]}, {fourcc: VYUY, codes: [VYUY8_1X16]},
        {fourcc: RGBP, codes: [RGB565_2X8_LE]}, {fourcc: RGBR, codes: [RGB565_2X8_BE]},
        {fourcc: RGBO, codes: [RGB555_2X8_PADHI_LE]}, {fourcc: RGBQ, codes: [RGB555_2X8_PADHI_BE]},
        {fourcc: RGB3, codes: [RGB888_1X24, BGR888_1X24]},
        {fourcc: BGR3, codes: [BGR888_1X24, RGB888_1X24]}, {fourcc: RGB4, codes: [ARGB8888_1X32]},
        {fourcc: BA81, codes: [SBGGR8_1X8]}, {fourcc: GBRG, codes: [SGBRG8_1X8]},
        {fourcc: GRBG, codes: [SGRBG8_1X8]}, {fourcc: RGGB, codes: [SRGGB8_1X8]},
        {fourcc: pBAA, codes: [SBGGR10_1X10]}, {fourcc: pGAA, codes: [SGBRG10_1X10]},
        {fourcc: pgAA, codes: [SGRBG10_1X10]}, {fourcc: pRAA, codes: [SRGGB10_1X10]},
        {fourcc: pBCC, codes: [SBGGR12_1X12]}, {fourcc: pGCC, codes: [SGBRG12_1X12]},
        {fourcc: pgCC, codes: [SGRBG12_1X12]}, {fourcc: pRCC, codes: [SRGGB12_1X12]},
        {fourcc: pBEE, codes: [SBGGR14_1X14]}, {fourcc: pGEE, codes: [SGBRG14_1X14]},
        {fourcc: pgEE, codes: [SGRBG14_1X14]}, {fourcc: pREE, codes: [SRGGB14_1X14]},
        {fourcc: BYR2, codes: [SBGGR16_1X16]}, {fourcc: GB16, codes: [SGBRG16_1X16]},
        {fourcc: GR16, codes: [SGRBG16_1X16]}, {fourcc: RG16, codes: [SRGGB16_1X16]},
        {fourcc: GREY, codes: [Y8_1X8]}, {fourcc: Y10P, codes: [Y10_1X10]},
        {fourcc: Y12P, codes: [Y12_1X12]}, {fourcc: Y14P, codes: [Y14_1X14]},
        {fourcc: Y16, codes: [Y16_1X16]}, {fourcc: PC1B, codes: [SBGGR16_1X16]},
        {fourcc: PC1g, codes: [SGBRG16_1X16]}, {fourcc: PC1G, codes: [SGRBG16_1X16]},
        {fourcc: PC1R, codes: [SRGGB16_1X16]}, {fourcc: PC1M, codes: [Y16_1X16]}]
  - kind: capture
    names: ["*fe?image?"]
    keys:
      formats: [
        {fourcc: BYR2, codes: [SBGGR16_1X16]}, {fourcc: GB16, codes: [SGBRG16_1X16]},
        {fourcc: GR16, codes: [SGRBG16_1X16]}, {fourcc: RG16, codes: [SRGGB16_1X16]},
        {fourcc: Y16, codes: [Y16_1X16]}, {fourcc: PC1B, codes: [SBGGR16_1X16]},
        {fourcc: PC1g, codes: [SGBRG16_1X16]}, {fourcc: PC1G, codes: [SGRBG16_1X16]},
        {fourcc: PC1R, codes: [SRGGB16_1X16]}, {fourcc: PC1M, codes: [Y16_1X16]}]
  - kind: external
    names: ["tc358743*"]
    sources: {codes: [RGB888_1X24, UYVY8_1X16], sizes: []}
