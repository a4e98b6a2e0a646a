version: 1
name: tutorial
entities:
  - {name: Sensor, type: sensor, format: RGB888_1X24/640x480, pattern: red}
  - {name: Negative, type: negative, max_size: 1920x1080}
  - {name: Capture, type: burst-dma, burst_bytes: 256}
links:
  - {from: "Sensor:0", to: "Negative:0", flags: [enabled]}
  - {from: "Negative:1", to: "Capture:0", flags: [enabled]}
