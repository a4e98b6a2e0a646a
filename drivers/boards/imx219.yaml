version: 1
name: imx219
description: Sony's IMX219 raw sensor, with a lens, behind a CSI-2 receiver

device:
  driver: qcom-camss  # a name that libcamera's "simple" pipeline handler takes

entities:
  - name: imx219 1-0010
    type: raw-sensor
    pixel_array: 3296x2480
    active_area: (8,8)/3280x2464
    codes: [SRGGB10_1X10, SRGGB8_1X8]
    modes:
      - {size: 3280x2464, frame_length: 3526}
      - {size: 1920x1080, frame_length: 1763, crop: "(688,700)/1920x1080"}
      - {size: 1640x1232, frame_length: 1763}
      - {size: 640x480, frame_length: 1763, crop: "(1008,760)/1280x960"}
    pixel_rate: 182400000
    link_frequencies: [456000000]
    line_length: 3448
    min_vblank: 32
    max_frame_length: 65534
    exposure: {min: 4, default: 1600, margin: 4, delay: 2}
    analogue_gain: {max: 232, delay: 1, model: {m0: 0, c0: 256, m1: -1, c1: 256}}
    digital_gain: {min: 256, max: 4095, default: 256}
    black_level: 64
    orientation: external
    rotation: 0
    # The habits of Linux 6.12's driver.
    test_pattern_colors: {max: 1023, default: 1023}
    format_follows_flips: false
    busy_while_streaming: false
    set_selection: false
    log_status: false

  - name: CSI-2 RX
    type: filter
    function: bridge
    format: SRGGB10_1X10/3280x2464
    codes: [SRGGB10_1X10, SGRBG10_1X10, SGBRG10_1X10, SBGGR10_1X10,
            SRGGB8_1X8, SGRBG8_1X8, SGBRG8_1X8, SBGGR8_1X8]
    events: [frame-sync, source-change]

  - name: Lens
    type: lens
    controls:
      - {name: focus_absolute, max: 1023}

  - name: Capture
    type: capture
    format: RG10/3280x2464
    formats: [RG10, BA10, GB10, BG10, pRAA, pgAA, pGAA, pBAA, RGGB, GRBG, GBRG, BA81]

links:
  - {from: "imx219 1-0010:0", to: "CSI-2 RX:0", flags: [enabled, immutable]}
  - {from: imx219 1-0010, to: Lens, flags: [ancillary]}
  - {from: "CSI-2 RX:1", to: "Capture:0", flags: [enabled, immutable]}
