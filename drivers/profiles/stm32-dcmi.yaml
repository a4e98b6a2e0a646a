description: The STM32's parallel camera interface, after platform/st/stm32/stm32-dcmi.c of Linux 6.12.
drivers: [stm32-dcmi]
entities: [stm32_dcmi]
rules:
  # As on a webcam, the node sets up the whole pipeline and has the sensor's controls.
  - kind: capture
    keys:
      io_mc: false
      merge_controls: [sensor]
      checks: []
      fields: [none]
      min_size: 16x16
      max_size: 2592x2592
      formats: [
        {fourcc: RGBP, codes: [RGB565_2X8_LE, RGB565_1X16]},
        {fourcc: YUYV, codes: [YUYV8_2X8, YUYV8_1X16]},
        {fourcc: UYVY, codes: [UYVY8_2X8, UYVY8_1X16]}, {fourcc: JPEG, codes: [JPEG_1X8]},
        {fourcc: BA81, codes: [SBGGR8_1X8]}, {fourcc: GBRG, codes: [SGBRG8_1X8]},
        {fourcc: GRBG, codes: [SGRBG8_1X8]}, {fourcc: RGGB, codes: [SRGGB8_1X8]},
        {fourcc: BG10, codes: [SBGGR10_1X10]}, {fourcc: GB10, codes: [SGBRG10_1X10]},
        {fourcc: BA10, codes: [SGRBG10_1X10]}, {fourcc: RG10, codes: [SRGGB10_1X10]},
        {fourcc: BG12, codes: [SBGGR12_1X12]}, {fourcc: GB12, codes: [SGBRG12_1X12]},
        {fourcc: BA12, codes: [SGRBG12_1X12]}, {fourcc: RG12, codes: [SRGGB12_1X12]},
        {fourcc: BG14, codes: [SBGGR14_1X14]}, {fourcc: GB14, codes: [SGBRG14_1X14]},
        {fourcc: GR14, codes: [SGRBG14_1X14]}, {fourcc: RG14, codes: [SRGGB14_1X14]}]
