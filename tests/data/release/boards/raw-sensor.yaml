version: 1
name: raw-sensor
description: The draft common raw sensor model, with internal pads and embedded data

device:
  driver: qcom-camss  # a name that libcamera's "simple" pipeline handler takes
  firmware_node: \_SB.CAM0  # libcamera makes the camera's id from it

entities:
  - name: Sensor
    type: common-raw-sensor
    pixel_array: 1936x1096
    active_area: (8,8)/1920x1080
    codes: [SRGGB10_1X10, SRGGB8_1X8, SRGGB12_1X12, SRGGB14_1X14]
    raw_codes: false  # true: RAW_8 to RAW_14, and COLOR_PATTERN
    binning: [2, 4]
    pixel_rate: 74250000
    link_frequencies: [222750000]
    line_length: 2200
    frame_length: 1125
    min_vblank: 32
    exposure: {min: 1, default: 1024, margin: 4, delay: 2}
    analogue_gain: {min: 16, max: 256, default: 16, delay: 1}
    digital_gain: {min: 256, max: 4095, default: 256}
    controls:
      - {name: unit_cell_size, default: 2000x2000}

  - name: CSI-2 RX
    type: router
    sources: 2
    restrictions: [one-to-one]
    routes: [0/0 -> 1/0, 0/1 -> 2/0]
    format: SRGGB10_1X10/1920x1080
    stream_formats: [{stream: 1, format: META_8/1920x2}]
    codes: [bayer, RAW_8, RAW_10, RAW_12, RAW_14, META_8]
    events: [frame-sync]

  - name: Capture
    type: capture
    format: RG10/1920x1080
    formats:
      - {fourcc: RG10, codes: [SRGGB10_1X10, RAW_10]}
      - {fourcc: RGGB, codes: [SRGGB8_1X8, RAW_8]}
      - {fourcc: RG12, codes: [SRGGB12_1X12, RAW_12]}
      - {fourcc: RG14, codes: [SRGGB14_1X14, RAW_14]}
      - BA10
      - GB10
      - BG10
      - GRBG
      - GBRG
      - BA81
      - BA12
      - GB12
      - BG12
      - GR14
      - GB14
      - BG14

  - name: Embedded Data
    type: capture
    format: MET8/1920x2

links:
  - {from: "Sensor:0", to: "CSI-2 RX:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:1", to: "Capture:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:2", to: "Embedded Data:0", flags: [enabled, immutable]}
