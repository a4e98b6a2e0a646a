description: Intel's CIO2 receiver, after drivers/media/pci/intel/ipu3 of Linux 6.12
drivers: [ipu3-cio2]
entities: ["ipu3-cio2 ?"]
rules:
  - kind: capture
    keys:
      multiplanar: true
      mismatch: EINVAL
      checks: [code, size]
      fields: [none]
      stride_alignment: 64
      max_size: 4224x3136
      formats:
        - {fourcc: ip3G, codes: [SGRBG10_1X10]}
        - {fourcc: ip3g, codes: [SGBRG10_1X10]}
        - {fourcc: ip3b, codes: [SBGGR10_1X10]}
        - {fourcc: ip3r, codes: [SRGGB10_1X10]}
        - {fourcc: ip3y, codes: [Y10_1X10]}

  - kind: subdev
    sinks:
      codes: [SGRBG10_1X10, SGBRG10_1X10, SBGGR10_1X10, SRGGB10_1X10, Y10_1X10]
      fields: [none]
      max_size: 4224x3136
    sources: {follows: all}
