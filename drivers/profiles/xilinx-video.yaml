description: Xilinx's video IP, after platform/xilinx of Linux 6.12 and of the vendor's kernel.
drivers: [xilinx-video]
rules:
  - kind: subdev
    names: ["*csi*"]
    sources: {follows: all}
  - kind: subdev
    names: ["*scaler*"]
    sinks: {propagates: false}
  # Linux has YUYV, Y444, grey and 8-bit Bayer. The rest are the vendor's, whose code for 4:2:0 has
  # no name in Linux.
  - kind: capture
    keys:
      mismatch: EINVAL
      unlinked: EPIPE
      checks: [code, size]
      fields: [none, alternate]
      keeps_stride: true
      max_size: 16384x8190
      formats: [
        {fourcc: YUYV, codes: [UYVY8_1X16]}, {fourcc: Y444, codes: [VUY8_1X24]},
        {fourcc: GREY, codes: [Y8_1X8]}, {fourcc: Y12, codes: [Y12_1X12]},
        {fourcc: BA81, codes: [SBGGR8_1X8]}, {fourcc: GBRG, codes: [SGBRG8_1X8]},
        {fourcc: GRBG, codes: [SGRBG8_1X8]}, {fourcc: RGGB, codes: [SRGGB8_1X8]},
        {fourcc: UYVY, codes: [UYVY8_1X16]}, {fourcc: NV16, codes: [UYVY8_1X16]}, NV12,
        {fourcc: YUV3, codes: [VUY8_1X24]}, {fourcc: RGB3, codes: [RBG888_1X24]},
        {fourcc: BGR3, codes: [RBG888_1X24]}, {fourcc: XR24, codes: [RBG888_1X24]},
        {fourcc: BX24, codes: [RBG888_1X24]}, {fourcc: Y10, codes: [Y10_1X10]},
        {fourcc: BG10, codes: [SBGGR10_1X10]}, {fourcc: GB10, codes: [SGBRG10_1X10]},
        {fourcc: BA10, codes: [SGRBG10_1X10]}, {fourcc: RG10, codes: [SRGGB10_1X10]},
        {fourcc: BG12, codes: [SBGGR12_1X12]}, {fourcc: GB12, codes: [SGBRG12_1X12]},
        {fourcc: BA12, codes: [SGRBG12_1X12]}, {fourcc: RG12, codes: [SRGGB12_1X12]},
        {fourcc: BYR2, codes: [SBGGR16_1X16]}, {fourcc: GB16, codes: [SGBRG16_1X16]},
        {fourcc: GR16, codes: [SGRBG16_1X16]}, {fourcc: RG16, codes: [SRGGB16_1X16]}]
  # Only the vendor's kernel drives these blocks, and its nodes are multi-planar.
  - kind: capture
    linked_to: ["*v_proc_ss*", "*scaler*", "*csc*", "*demosaic*", "*gamma*", "*hdmi*", "*sdi*"]
    keys: {multiplanar: true}
