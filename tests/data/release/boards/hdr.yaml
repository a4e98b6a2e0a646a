version: 1
name: hdr
description: A sensor with up to four exposures and a tensor, each a stream of its own

entities:
  - name: Sensor
    type: hdr-sensor
    pixel_array: 1296x736
    active_area: (8,8)/1280x720
    codes: [SRGGB12_1X12, SRGGB10_1X10]
    binning: [2]
    pixel_rate: 54000000
    link_frequencies: [324000000]
    line_length: 1600
    frame_length: 1125
    min_vblank: 32
    exposure: {min: 1, default: 1024, margin: 4, delay: 2}
    analogue_gain: {min: 16, max: 256, default: 16, delay: 1}
    digital_gain: {min: 256, max: 4095, default: 256}

  - name: CSI-2 RX
    type: router
    sources: 5
    restrictions: [one-to-one]
    routes: [0/0 -> 1/0, 0/1 -> 2/0, 0/2 -> 3/0, 0/3 -> 4/0, 0/4 -> 5/0]
    format: SRGGB12_1X12/1280x720
    stream_formats: [{stream: 4, format: META_8/24x8}]
    codes: [bayer, META_8]
    events: [frame-sync]

  - &capture
    name: Capture 0
    type: capture
    format: RG12/1280x720
    formats: [RG12, BA12, GB12, BG12, RG10, BA10, GB10, BG10]
  - {<<: *capture, name: Capture 1}
  - {<<: *capture, name: Capture 2}
  - {<<: *capture, name: Capture 3}

  - name: Tensor
    type: capture
    format: MET8/24x8

links:
  - {from: "Sensor:0", to: "CSI-2 RX:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:1", to: "Capture 0:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:2", to: "Capture 1:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:3", to: "Capture 2:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:4", to: "Capture 3:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:5", to: "Tensor:0", flags: [enabled, immutable]}
