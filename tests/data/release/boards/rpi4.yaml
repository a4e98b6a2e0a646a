version: 1
name: rpi4
description: The Raspberry Pi 4's receiver and ISP, for libcamera's rpi/vc4 handler

device:
  driver: unicam
  model: unicam
  bus_info: platform:fe801000.csi
  dma_heaps: ["linux,cma", system, vidbuf_cached]

entities:
  - {key: Sensor, model: imx219, i2c_bus: 10, i2c_node: /base/soc/i2c0mux/i2c@1}
  - {name: unicam-image, type: vc4-unicam-image, flags: [default]}
  - {name: unicam-embedded, type: vc4-unicam-embedded, only_with: "Sensor:1"}

links:
  - {from: "Sensor:0", to: "unicam-image:0", flags: [enabled, immutable]}
  - {from: "Sensor:1", to: "unicam-embedded:0", flags: [enabled, immutable], optional: true}
---
version: 1
name: rpi4

device:
  driver: bcm2835-isp
  model: bcm2835-isp
  bus_info: platform:bcm2835-isp

entities:
  - {name: bcm2835_isp0, type: vc4-isp, node: none}
  - {name: bcm2835-isp0-output0, type: vc4-isp-input, id: 6, node: video13}
  - {name: bcm2835-isp0-capture1, type: vc4-isp-capture, id: 12, node: video14}
  - {name: bcm2835-isp0-capture2, type: vc4-isp-capture, id: 18, node: video15, rgb: false}
  - {name: bcm2835-isp0-capture3, type: vc4-isp-statistics, id: 24, node: video16}

links:
  - {from: "bcm2835-isp0-output0:0", to: "bcm2835_isp0:0", flags: [enabled, immutable]}
  - {from: "bcm2835_isp0:1", to: "bcm2835-isp0-capture1:0", flags: [enabled, immutable]}
  - {from: "bcm2835_isp0:2", to: "bcm2835-isp0-capture2:0", flags: [enabled, immutable]}
  - {from: "bcm2835_isp0:3", to: "bcm2835-isp0-capture3:0", flags: [enabled, immutable]}
