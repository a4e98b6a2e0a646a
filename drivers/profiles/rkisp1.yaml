description: Rockchip's ISP1, after drivers/media/platform/rockchip/rkisp1 of Linux 6.12
drivers: [rkisp1]
entities: [rkisp1_isp]
rules:
  - kind: capture
    keys:
      multiplanar: true
      checks: [code, size]
      fields: [none]
      min_size: 32x16
      max_size: 4416x3312
      formats:
        - &YUYV {fourcc: YUYV, codes: [YUYV8_2X8]}
        - &422P {fourcc: 422P, codes: [YUYV8_2X8]}
        - &NV16 {fourcc: NV16, codes: [YUYV8_2X8]}
        - &NV61 {fourcc: NV61, codes: [YUYV8_2X8]}
        - &NM16 {fourcc: NM16, codes: [YUYV8_2X8]}
        - &NM61 {fourcc: NM61, codes: [YUYV8_2X8]}
        - &YM61 {fourcc: YM61, codes: [YUYV8_2X8]}
        - &GREY {fourcc: GREY, codes: [YUYV8_2X8]}
        - &NV21 {fourcc: NV21, codes: [YUYV8_1_5X8]}
        - &NV12 {fourcc: NV12, codes: [YUYV8_1_5X8]}
        - &NM21 {fourcc: NM21, codes: [YUYV8_1_5X8]}
        - &NM12 {fourcc: NM12, codes: [YUYV8_1_5X8]}
        - &YU12 {fourcc: YU12, codes: [YUYV8_1_5X8]}
        - &YV12 {fourcc: YV12, codes: [YUYV8_1_5X8]}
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

  - kind: capture
    names: ["*selfpath"]
    keys:
      max_size: 1920x1920
      formats: [*YUYV, *422P, *NV16, *NV61, *NM16, *NM61, *YM61, *GREY,
                {fourcc: XR24, codes: [YUYV8_2X8]}, {fourcc: RGBP, codes: [YUYV8_2X8]},
                *NV21, *NV12, *NM21, *NM12, *YU12, *YV12]

  - kind: capture
    names: ["*stats", "*statistics"]
    keys: {multiplanar: false, checks: [], formats: [RK1S]}
  - kind: output
    names: ["*params"]
    keys: {checks: [], formats: [RK1P]}

  - kind: subdev
    names: [rkisp1_csi, "csis-*"]
    sources: {follows: all}

  - kind: subdev
    names: [rkisp1_isp]
    pads:
      0:
        codes: [SRGGB10_1X10, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SBGGR12_1X12, SGBRG12_1X12,
                SGRBG12_1X12, SRGGB12_1X12, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
                YUYV8_1X16, YVYU8_1X16, UYVY8_1X16, VYUY8_1X16]
        fields: [none]
        min_size: 32x32
      2:
        follows: size
        converts:
          - {from: [yuv], to: [YUYV8_2X8]}
          - {from: [bayer], to: [YUYV8_2X8, bayer]}

  - kind: subdev
    names: ["rkisp1_resizer_*"]
    sinks: {codes: [YUYV8_2X8, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, SBGGR10_1X10,
                    SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10, SBGGR12_1X12, SGBRG12_1X12,
                    SGRBG12_1X12, SRGGB12_1X12]}
    sources:
      converts: [{from: [YUYV8_2X8], to: [YUYV8_2X8, YUYV8_1_5X8]}]
      min_size: 32x16
      max_size: 4416x3312

  - kind: subdev
    names: [rkisp1_resizer_selfpath]
    sinks: {codes: [YUYV8_2X8]}
    sources: {max_size: 1920x1920}
