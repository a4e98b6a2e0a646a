description: The input system of Intel's IPU6, after drivers/media/pci/intel/ipu6 of Linux 6.12
drivers: [intel-ipu6]
entities: ["Intel IPU6 CSI2 ?"]
rules:
  - kind: capture
    keys:
      checks: [code, size]
      fields: [none]
      unlinked: ENOLINK
      stride_alignment: 64
      read: false
      spare_line: 1024
      max_size: 4672x3416
      meta_formats:
        - {fourcc: MET8, codes: [META_8]}
        - {fourcc: MC1A, codes: [META_10]}
        - {fourcc: MC1C, codes: [META_12]}
        - {fourcc: MC1G, codes: [META_16]}
      formats:
        - {fourcc: BG12, codes: [SBGGR12_1X12]}
        - {fourcc: GB12, codes: [SGBRG12_1X12]}
        - {fourcc: BA12, codes: [SGRBG12_1X12]}
        - {fourcc: RG12, codes: [SRGGB12_1X12]}
        - {fourcc: BG10, codes: [SBGGR10_1X10]}
        - {fourcc: GB10, codes: [SGBRG10_1X10]}
        - {fourcc: BA10, codes: [SGRBG10_1X10]}
        - {fourcc: RG10, codes: [SRGGB10_1X10]}
        - {fourcc: BA81, codes: [SBGGR8_1X8]}
        - {fourcc: GBRG, codes: [SGBRG8_1X8]}
        - {fourcc: GRBG, codes: [SGRBG8_1X8]}
        - {fourcc: RGGB, codes: [SRGGB8_1X8]}
        - {fourcc: pBCC, codes: [SBGGR12_1X12]}
        - {fourcc: pGCC, codes: [SGBRG12_1X12]}
        - {fourcc: pgCC, codes: [SGRBG12_1X12]}
        - {fourcc: pRCC, codes: [SRGGB12_1X12]}
        - {fourcc: pBAA, codes: [SBGGR10_1X10]}
        - {fourcc: pGAA, codes: [SGBRG10_1X10]}
        - {fourcc: pgAA, codes: [SGRBG10_1X10]}
        - {fourcc: pRAA, codes: [SRGGB10_1X10]}
        - {fourcc: UYVY, codes: [UYVY8_1X16]}
        - {fourcc: YUYV, codes: [YUYV8_1X16]}
        - {fourcc: RGBP, codes: [RGB565_1X16]}
        - {fourcc: BGR3, codes: [RGB888_1X24]}

  - kind: subdev
    sources: {follows: all}

  - kind: subdev
    names: ["Intel IPU6 CSI2 *"]
    keys: {unlinked: ENODEV, function: bridge}
    sinks:
      codes: [RGB565_1X16, RGB888_1X24, UYVY8_1X16, YUYV8_1X16, SBGGR10_1X10, SGBRG10_1X10,
              SGRBG10_1X10, SRGGB10_1X10, SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12,
              SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8, META_8, META_10, META_12, META_16,
              META_24]
      fields: [none]
      min_size: 2x2
      max_size: 4672x3416
