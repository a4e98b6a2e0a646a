version: 1
name: hdmi
description: An HDMI input after the tc358743, which starts with an EDID and a 720p60 signal

device:
  driver: hdmi-capture
  model: HDMI Capture
  bus_info: platform:hdmi-capture

entities:
  - name: tc358743 10-000f
    type: hdmi-bridge
    pads:
      - flags: [source]
        format: RGB888_1X24/1280x720 field:none colorspace:srgb
        codes: [RGB888_1X24, UYVY8_1X16]
        sizes: []
        dv:
          caps: >-
            min:640x350@13000000 max:1920x1200@165000000
            stds:CEA-861,DMT,CVT,GTF caps:progressive,reduced-blanking,custom
          detect: 1280x720p60 (1650x750)
          current: 1280x720p60 (1650x750)

  - name: Capture
    type: hdmi-capture
    flags: [default]
    format: RGB3/1280x720
    size_step: 1
    formats:
      - {fourcc: RGB3, codes: [RGB888_1X24]}
      - {fourcc: BGR3, codes: [RGB888_1X24]}
      - {fourcc: UYVY, codes: [UYVY8_1X16]}

links:
  - {from: "tc358743 10-000f:0", to: "Capture:0", flags: [enabled, immutable]}
