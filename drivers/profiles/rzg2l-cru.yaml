description: The RZ/G2L's camera receiving unit, after platform/renesas/rzg2l-cru of Linux 6.12.
drivers: [rzg2l_cru, rzg2l-cru]
entities: [CRU output]
rules:
  # Later kernels take raw frames too, and larger ones on later chips.
  - kind: subdev
    sinks: {codes: [UYVY8_1X16, bayer], fields: [none], min_size: 320x240, max_size: 4096x4096}
    sources: {follows: all}
  - kind: capture
    keys:
      mismatch: EPIPE
      unlinked: EPIPE
      checks: [code, size]
      fields: [none, top, bottom, interlaced, interlaced-tb, interlaced-bt]
      min_size: 320x240
      max_size: 4096x4096
      size_step: 2x4
      formats: [
        {fourcc: UYVY, codes: [UYVY8_1X16]}, {fourcc: BA81, codes: [SBGGR8_1X8]},
        {fourcc: GBRG, codes: [SGBRG8_1X8]}, {fourcc: GRBG, codes: [SGRBG8_1X8]},
        {fourcc: RGGB, codes: [SRGGB8_1X8]}]
  - kind: subdev
    kernel_before: 6.13
    sinks: {codes: [UYVY8_1X16], max_size: 2800x4095}
  - kind: capture
    kernel_before: 6.13
    keys: {max_size: 2800x4092, formats: [{fourcc: UYVY, codes: [UYVY8_1X16]}]}
