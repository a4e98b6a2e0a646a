version: 1
name: selections
description: The three selection figures of the kernel's "Sub-device Interface" chapter

entities:
  - &sensor
    name: Sensor 0
    type: sensor
    format: &format RGB888_1X24/640x480
    codes: &codes [RGB888_1X24, UYVY8_1X16, YUYV8_1X16,
                   SGRBG8_1X8, SRGGB8_1X8, SGBRG8_1X8, SBGGR8_1X8]
  - {<<: *sensor, name: Sensor 1, pattern: bars}
  - {<<: *sensor, name: Sensor 2, pattern: squares}
  - {<<: *sensor, name: Sensor 3, pattern: bars-horizontal}

  - name: Cropper
    type: processor
    stages: [sink-crop]
    format: *format
    codes: *codes

  - name: Splitter
    type: processor
    sources: 2
    stages: [sink-crop, scale, source-crop]
    format: *format
    codes: *codes

  - name: Compositor
    type: processor
    sinks: 2
    sources: 2
    stages: [sink-crop, scale, source-crop]
    compose_bounds: 4096x4096
    format: *format
    codes: *codes

  - &capture
    name: Capture 0
    type: capture
    format: RGB3/640x480
  - {<<: *capture, name: Capture 1}
  - {<<: *capture, name: Capture 2}
  - {<<: *capture, name: Capture 3}
  - {<<: *capture, name: Capture 4}

links:
  - {from: "Sensor 0:0", to: "Cropper:0", flags: [enabled, immutable]}
  - {from: "Sensor 1:0", to: "Splitter:0", flags: [enabled, immutable]}
  - {from: "Sensor 2:0", to: "Compositor:0", flags: [enabled, immutable]}
  - {from: "Sensor 3:0", to: "Compositor:1", flags: [enabled]}
  - {from: "Cropper:1", to: "Capture 0:0", flags: [enabled, immutable]}
  - {from: "Splitter:1", to: "Capture 1:0", flags: [enabled, immutable]}
  - {from: "Splitter:2", to: "Capture 2:0", flags: [enabled, immutable]}
  - {from: "Compositor:2", to: "Capture 3:0", flags: [enabled, immutable]}
  - {from: "Compositor:3", to: "Capture 4:0", flags: [enabled, immutable]}
