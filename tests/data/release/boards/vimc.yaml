version: 1
name: vimc
description: A stand-in for the virtual media controller driver of Linux 6.12
streams_api: false  # as Linux 6.12 ships

device:
  driver: vimc
  model: VIMC MDEV
  card: vimc
  bus_info: platform:vimc

entities:
  - &sensor
    name: Sensor A
    type: sensor
    <<: &limits {rules: vimc, min_size: 16x16, max_size: 4096x2160}
    format: RGB888_1X24/640x480
    codes: [BGR888_1X24, BGR888_3X8, RGB888_1X24, RGB888_2X12_BE, RGB888_2X12_LE, RGB888_3X8,
            RGB888_1X7X4_SPWG, RGB888_1X7X4_JEIDA, RGB888_1X32_PADHI, GBR888_1X24, ARGB8888_1X32,
            SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
            SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10,
            SBGGR10_ALAW8_1X8, SGBRG10_ALAW8_1X8, SGRBG10_ALAW8_1X8, SRGGB10_ALAW8_1X8,
            SBGGR10_DPCM8_1X8, SGBRG10_DPCM8_1X8, SGRBG10_DPCM8_1X8, SRGGB10_DPCM8_1X8,
            SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12]
    frame_interval: 1/60
    controls:
      - {name: brightness, max: 255, default: 128}
      - {name: contrast, max: 255, default: 128}
      - {name: saturation, max: 255, default: 128}
      - {name: hue, min: -128, max: 127, default: 0}
      - {name: horizontal_flip}
      - {name: vertical_flip}
      - &heading {id: 0x00f00001, name: VIMC Controls, type: class}
      - id: 0x00f0f000
        name: Test Pattern
        type: menu
        menu: [75% Colorbar, 100% Colorbar, CSC Colorbar, Horizontal 100% Colorbar,
               100% Color Squares, 100% Black, 100% White, 100% Red, 100% Green, 100% Blue,
               16x16 Checkers, 2x2 Checkers, 1x1 Checkers, 2x2 Red/Green Checkers,
               1x1 Red/Green Checkers, Alternating Hor Lines, Alternating Vert Lines,
               One Pixel Wide Cross, Two Pixels Wide Cross, Ten Pixels Wide Cross, Gray Ramp, Noise]
      - {id: 0x00f0f002, name: Show Information, type: menu, menu: [All, Counters Only, None]}
  - {<<: *sensor, name: Sensor B}

  - &debayer
    name: Debayer A
    type: debayer
    <<: *limits
    format: SRGGB8_1X8/640x480 colorspace:srgb
    codes: [SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8,
            SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10,
            SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12]
    source_codes: [GBR888_1X24, BGR888_1X24, BGR888_3X8, RGB888_1X24, RGB888_2X12_BE,
                   RGB888_2X12_LE, RGB888_3X8, RGB888_1X7X4_SPWG, RGB888_1X7X4_JEIDA,
                   RGB888_1X32_PADHI]
    controls:
      - *heading
      - {id: 0x00f0f001, name: Debayer Mean Window Size, type: integer,
         min: 1, max: 25, step: 2, default: 3}
  - {<<: *debayer, name: Debayer B}

  - &capture
    name: Raw Capture 0
    type: capture
    <<: *limits
    format: RGB3/640x480
    formats:
      - {fourcc: BGR3, codes: [BGR888_1X24, BGR888_3X8]}
      - fourcc: RGB3
        codes: [RGB888_1X24, RGB888_2X12_BE, RGB888_2X12_LE, RGB888_3X8, RGB888_1X7X4_SPWG,
                RGB888_1X7X4_JEIDA, RGB888_1X32_PADHI, GBR888_1X24]
      - BA24
      - BA81
      - GBRG
      - GRBG
      - RGGB
      - BG10
      - GB10
      - BA10
      - RG10
      - aBA8
      - aGA8
      - agA8
      - aRA8
      - bBA8
      - bGA8
      - BD10
      - bRA8
      - BG12
      - GB12
      - BA12
      - RG12
  - {<<: *capture, name: Raw Capture 1}

  - {<<: *sensor, name: RGB/YUV Input}

  - name: Scaler
    type: scaler
    <<: *limits
    format: RGB888_1X24/640x480
    codes: [BGR888_1X24, BGR888_3X8, RGB888_1X24, RGB888_2X12_BE, RGB888_2X12_LE, RGB888_3X8,
            RGB888_1X7X4_SPWG, RGB888_1X7X4_JEIDA, RGB888_1X32_PADHI, GBR888_1X24, ARGB8888_1X32]

  - {<<: *capture, name: RGB/YUV Capture}

  - &lens
    name: Lens A
    type: lens
    controls:
      - {name: focus_absolute, max: 1023}
  - {<<: *lens, name: Lens B}

links:
  - {from: "Sensor A:0", to: "Debayer A:0", flags: [enabled, immutable]}
  - {from: "Sensor A:0", to: "Raw Capture 0:0", flags: [enabled, immutable]}
  - {from: "Sensor B:0", to: "Debayer B:0", flags: [enabled, immutable]}
  - {from: "Sensor B:0", to: "Raw Capture 1:0", flags: [enabled, immutable]}
  - {from: "Debayer A:1", to: "Scaler:0", flags: [enabled]}
  - {from: "Debayer B:1", to: "Scaler:0"}
  - {from: "RGB/YUV Input:0", to: "Scaler:0"}
  - {from: "Scaler:1", to: "RGB/YUV Capture:0", flags: [enabled, immutable]}
  - {from: Sensor A, to: Lens A, flags: [ancillary]}
  - {from: Sensor B, to: Lens B, flags: [ancillary]}
