version: 1
name: serdes
description: Four cameras that share one CSI-2 link

entities:
  - &sensor
    name: Sensor 0
    type: sensor
    format: &format UYVY8_1X16/1920x1080
    codes: &codes [UYVY8_1X16, YUYV8_1X16, RGB888_1X24,
                   SGRBG8_1X8, SRGGB8_1X8, SGBRG8_1X8, SBGGR8_1X8,
                   SGRBG10_1X10, SRGGB10_1X10, SGBRG10_1X10, SBGGR10_1X10,
                   SGRBG12_1X12, SRGGB12_1X12, SGBRG12_1X12, SBGGR12_1X12]
  - {<<: *sensor, name: Sensor 1, pattern: bars}
  - {<<: *sensor, name: Sensor 2, pattern: squares}
  - {<<: *sensor, name: Sensor 3, pattern: bars-horizontal}

  - &serializer
    name: Serializer 0
    type: router
    restrictions: [one-to-one]
    routes: [0/0 -> 1/0]
    virtual_channels: [0]
    format: *format
    codes: *codes
  - {<<: *serializer, name: Serializer 1}
  - {<<: *serializer, name: Serializer 2}
  - {<<: *serializer, name: Serializer 3}

  - name: Deserializer
    type: router
    sinks: 4
    restrictions: [one-to-one]
    routes: [0/0 -> 4/0, 1/0 -> 4/1, 2/0 -> 4/2, 3/0 -> 4/3]
    virtual_channels: [0, 1, 2, 3]
    format: *format
    codes: *codes

  - name: CSI-2 RX
    type: router
    sources: 4
    restrictions: [one-to-one]
    routes: [0/0 -> 1/0, 0/1 -> 2/0, 0/2 -> 3/0, 0/3 -> 4/0]
    format: *format
    codes: *codes

  - &capture
    name: Capture 0
    type: capture
    format: UYVY/1920x1080
  - {<<: *capture, name: Capture 1}
  - {<<: *capture, name: Capture 2}
  - {<<: *capture, name: Capture 3}

links:
  - {from: "Sensor 0:0", to: "Serializer 0:0", flags: [enabled, immutable]}
  - {from: "Sensor 1:0", to: "Serializer 1:0", flags: [enabled, immutable]}
  - {from: "Sensor 2:0", to: "Serializer 2:0", flags: [enabled, immutable]}
  - {from: "Sensor 3:0", to: "Serializer 3:0", flags: [enabled, immutable]}
  - {from: "Serializer 0:1", to: "Deserializer:0", flags: [enabled]}
  - {from: "Serializer 1:1", to: "Deserializer:1", flags: [enabled]}
  - {from: "Serializer 2:1", to: "Deserializer:2", flags: [enabled]}
  - {from: "Serializer 3:1", to: "Deserializer:3", flags: [enabled]}
  - {from: "Deserializer:4", to: "CSI-2 RX:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:1", to: "Capture 0:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:2", to: "Capture 1:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:3", to: "Capture 2:0", flags: [enabled, immutable]}
  - {from: "CSI-2 RX:4", to: "Capture 3:0", flags: [enabled, immutable]}
