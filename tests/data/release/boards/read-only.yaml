version: 1
name: read-only
description: The scaling board with every sub-device node read-only
read_only: true

entities:
  - name: Sensor
    type: sensor
    format: SGRBG8_1X8/2048x1536
    codes: &codes [SGRBG8_1X8, SRGGB8_1X8, SGBRG8_1X8, SBGGR8_1X8,
                   SGRBG10_1X10, SRGGB10_1X10, SGBRG10_1X10, SBGGR10_1X10,
                   SGRBG12_1X12, SRGGB12_1X12, SGBRG12_1X12, SBGGR12_1X12,
                   RGB888_1X24, UYVY8_1X16, YUYV8_1X16]

  - name: Frontend
    type: filter
    border: 1
    format: SGRBG8_1X8/2048x1536
    codes: *codes

  - name: Scaler
    type: processor
    stages: [sink-crop, scale]
    format: SGRBG8_1X8/2046x1534
    codes: *codes

  - name: Capture
    type: capture
    format: GRBG/2046x1534

links:
  - {from: "Sensor:0", to: "Frontend:0", flags: [enabled, immutable]}
  - {from: "Frontend:1", to: "Scaler:0", flags: [enabled]}
  - {from: "Scaler:1", to: "Capture:0", flags: [enabled, immutable]}
