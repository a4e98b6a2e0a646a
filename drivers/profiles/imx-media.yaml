description: The IPU of the i.MX5 and i.MX6, after drivers/staging/media/imx of Linux 6.12
drivers: [imx-media]
entities: ["ipu?_csi?"]
rules:
  # The IPU works in AYUV or ARGB, and its DMA packs them. Other codes pass through as they are.
  - kind: capture
    keys:
      size_from_pad: true
      code_from_pad: true
      checks: [yuv, size]
      stride_alignment: 8
      merge_controls: [sensor]
      formats:
        - {fourcc: UYVY, codes: [AYUV8_1X32, UYVY8_2X8, UYVY8_1X16]}
        - {fourcc: YUYV, codes: [AYUV8_1X32, YUYV8_2X8, YUYV8_1X16]}
        - {fourcc: YU12, codes: [AYUV8_1X32], stride_alignment: 16}
        - {fourcc: YV12, codes: [AYUV8_1X32], stride_alignment: 16}
        - {fourcc: 422P, codes: [AYUV8_1X32], stride_alignment: 16}
        - {fourcc: NV12, codes: [AYUV8_1X32], stride_alignment: 16}
        - {fourcc: NV16, codes: [AYUV8_1X32], stride_alignment: 16}
        - {fourcc: RGBP, codes: [ARGB8888_1X32, RGB565_2X8_LE]}
        - {fourcc: RGB3, codes: [ARGB8888_1X32, RGB888_1X24, RGB888_2X12_LE]}
        - {fourcc: BGR3, codes: [ARGB8888_1X32]}
        - {fourcc: BX24, codes: [ARGB8888_1X32]}
        - {fourcc: XR24, codes: [ARGB8888_1X32]}
        - {fourcc: RX24, codes: [ARGB8888_1X32]}
        - {fourcc: XB24, codes: [ARGB8888_1X32]}
        - {fourcc: BA81, codes: [SBGGR8_1X8]}
        - {fourcc: GBRG, codes: [SGBRG8_1X8]}
        - {fourcc: GRBG, codes: [SGRBG8_1X8]}
        - {fourcc: RGGB, codes: [SRGGB8_1X8]}
        - {fourcc: BYR2, codes: [SBGGR10_1X10, SBGGR12_1X12, SBGGR14_1X14, SBGGR16_1X16]}
        - {fourcc: GB16, codes: [SGBRG10_1X10, SGBRG12_1X12, SGBRG14_1X14, SGBRG16_1X16]}
        - {fourcc: GR16, codes: [SGRBG10_1X10, SGRBG12_1X12, SGRBG14_1X14, SGRBG16_1X16]}
        - {fourcc: RG16, codes: [SRGGB10_1X10, SRGGB12_1X12, SRGGB14_1X14, SRGGB16_1X16]}
        - {fourcc: GREY, codes: [Y8_1X8, Y10_1X10, Y12_1X12]}
        - {fourcc: Y10, codes: [Y10_1X10]}
        - {fourcc: Y12, codes: [Y12_1X12]}

  # A node inherits the controls of its pipeline, and the nearest entity's come first.
  - kind: capture
    names: ["ipu?_ic_prpenc capture"]
    keys: {merge_controls: ["ipu?_ic_prpenc", sensor]}
  - kind: capture
    names: ["ipu?_ic_prpvf capture"]
    keys: {merge_controls: ["ipu?_ic_prpvf", "ipu?_vdic", sensor]}

  - kind: subdev
    names: ["*mux"]
    keys: {selects_input: true}

  - kind: subdev
    names: ["*mipi-csi2", "*mux"]
    sinks: {codes: []}
    sources: {codes: [], follows: all}

  # Whether a 16-bit or RGB code passes through depends on the kind of bus, which a dump hides.
  - kind: subdev
    names: ["ipu?_csi?"]
    sinks:
      codes: [UYVY8_2X8, UYVY8_1X16, YUYV8_2X8, YUYV8_1X16, RGB565_2X8_LE, RGB888_1X24,
              RGB888_2X12_LE, ARGB8888_1X32, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
              SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10, SBGGR12_1X12, SGBRG12_1X12,
              SGRBG12_1X12, SRGGB12_1X12, SBGGR14_1X14, SGBRG14_1X14, SGRBG14_1X14, SRGGB14_1X14,
              SBGGR16_1X16, SGBRG16_1X16, SGRBG16_1X16, SRGGB16_1X16, Y8_1X8, Y10_1X10, Y12_1X12]
      min_size: 32x32
      max_size: 4096x4096
      size_step: 2
      joins_fields: true
    sources:
      follows: all
      converts:
        - {from: [UYVY8_2X8, YUYV8_2X8], to: [AYUV8_1X32]}
        - {from: [UYVY8_1X16], to: [AYUV8_1X32, UYVY8_1X16]}
        - {from: [YUYV8_1X16], to: [AYUV8_1X32, YUYV8_1X16]}
        - {from: [RGB565_2X8_LE], to: [ARGB8888_1X32, RGB565_2X8_LE]}
        - {from: [RGB888_1X24], to: [ARGB8888_1X32, RGB888_1X24]}
        - {from: [RGB888_2X12_LE], to: [ARGB8888_1X32, RGB888_2X12_LE]}

  - kind: subdev
    names: ["ipu?_vdic"]
    keys:
      controls:
        - name: deinterlacing_mode
          menu: [No Motion Compensation, Low Motion, Medium Motion, High Motion]
          default: 3
    sinks:
      codes: [AYUV8_1X32]
      fields: [seq-tb, seq-bt, interlaced, interlaced-tb, interlaced-bt]
      min_size: 32x32
      max_size: 960x2048
      size_step: 16x2
    sources: {follows: all, fields: [none]}

  - kind: subdev
    names: ["ipu?_ic_prp"]
    sinks:
      codes: &ipu [AYUV8_1X32, ARGB8888_1X32]
      min_size: 32x32
      max_size: 4096x4096
      size_step: 16x2
    sources: {follows: all}

  - kind: subdev
    names: ["ipu?_ic_prpenc", "ipu?_ic_prpvf"]
    keys:
      controls: [{name: horizontal_flip}, {name: vertical_flip}, {name: rotate, max: 270, step: 90}]
    sinks: {codes: *ipu, min_size: 32x32, max_size: 4096x4096, size_step: 8x2}
    sources: {codes: *ipu, min_size: 8x8, max_size: 1024x1024, size_step: 2}
