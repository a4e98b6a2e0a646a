version: 1
name: isp
description: An ISP with parameters and statistics, inline or memory to memory with contexts

entities:
  - name: Sensor
    type: raw-sensor
    pixel_array: 1296x736
    active_area: (8,8)/1280x720
    codes: [SRGGB10_1X10]
    modes:
      - {size: 1280x720, frame_length: 1125}
      - {size: 640x360, frame_length: 1125}
    pixel_rate: 54000000
    line_length: 1600
    min_vblank: 32
    exposure: {min: 1, default: 1024, margin: 4, delay: 2}
    analogue_gain: {min: 16, max: 256, default: 16, delay: 1}

  - name: ISP
    type: isp
    contexts: true
    format: SRGGB10_1X10/1280x720
    codes: [SRGGB8_1X8, SGRBG8_1X8, SGBRG8_1X8, SBGGR8_1X8,
            SRGGB10_1X10, SGRBG10_1X10, SGBRG10_1X10, SBGGR10_1X10,
            SRGGB12_1X12, SGRBG12_1X12, SGBRG12_1X12, SBGGR12_1X12]
    min_size: &smallest 32x24
    events: [frame-sync]

  - name: Capture
    type: capture
    contexts: true
    format: RGB3/1280x720
    formats: [RGB3, BGR3, XR24, YUYV, NV12]
    min_size: *smallest

  - {name: Statistics, type: capture, contexts: true, format: SDSS}
  - {name: Parameters, type: output, contexts: true, format: SDSP}

  - name: Input
    type: output
    contexts: true
    format: RG10/1280x720
    formats: [RGGB, GRBG, GBRG, BA81, RG10, BA10, GB10, BG10, RG12, BA12, GB12, BG12]
    min_size: *smallest

links:
  - {from: "Sensor:0", to: "ISP:0", flags: [enabled]}
  - {from: "Input:0", to: "ISP:0"}
  - {from: "Parameters:0", to: "ISP:1", flags: [enabled]}
  - {from: "ISP:2", to: "Capture:0", flags: [enabled]}
  - {from: "ISP:3", to: "Statistics:0", flags: [enabled]}
