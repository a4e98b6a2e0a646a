description: Intel's ImgU, after drivers/staging/media/ipu3 of Linux 6.12
drivers: [ipu3-imgu]
entities: ["ipu3-imgu ?"]
rules:
  # The pads' code is FIXED, and no link compares anything.
  - kind: output
    keys: {multiplanar: true, checks: [], stride_alignment: 64, formats: [ip3G, ip3b, ip3g, ip3r]}
  - kind: capture
    keys: {multiplanar: true, checks: [], stride_alignment: 64, formats: [NV12]}
  - kind: output
    names: ["* parameters"]
    keys: {multiplanar: false, formats: [ip3p]}
  - kind: capture
    names: ["* 3a stat"]
    keys: {multiplanar: false, formats: [ip3s]}
  - kind: subdev
    keys: {checks: []}
    sinks: {propagates: false}
