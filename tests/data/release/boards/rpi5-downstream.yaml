version: 1
name: rpi5-downstream
description: A Raspberry Pi 5 with an imx219, as Raspberry Pi OS shows it

device:
  driver: rp1-cfe
  model: rp1-cfe
  bus_info: "platform:1f00128000.csi"
  hw_revision: 0x114666
  dma_heaps: ["linux,cma", system, vidbuf_cached]

entities:
  - {name: csi2, type: pisp-csi2, downstream: true}
  - {name: pisp-fe, type: pisp-fe, downstream: true}
  - key: Sensor
    model: imx219
    i2c_bus: 11
    i2c_node: /base/axi/pcie@1000120000/rp1/i2c@80000
    lens_shading: true
  - {name: rp1-cfe-csi2_ch0, type: pisp-fe-node, role: channel}
  - {name: rp1-cfe-embedded, type: pisp-fe-node, role: embedded-bytes}
  - {name: rp1-cfe-csi2_ch2, type: pisp-fe-node, role: channel}
  - {name: rp1-cfe-csi2_ch3, type: pisp-fe-node, role: channel}
  - {name: rp1-cfe-fe_image0, type: pisp-fe-node, role: image0, flags: [default]}
  - {name: rp1-cfe-fe_image1, type: pisp-fe-node, role: image1}
  - {name: rp1-cfe-fe_stats, type: pisp-fe-node, role: stats}
  - {name: rp1-cfe-fe_config, type: pisp-fe-node, role: config}

links:
  - {from: "Sensor:0", to: "csi2:0", flags: [enabled, immutable]}
  - {from: "csi2:4", to: "rp1-cfe-csi2_ch0:0"}
  - {from: "csi2:4", to: "pisp-fe:0"}
  - {from: "Sensor:1", to: "csi2:1", flags: [enabled, immutable], optional: true}
  - {from: "csi2:5", to: "rp1-cfe-embedded:0"}
  - {from: "csi2:6", to: "rp1-cfe-csi2_ch2:0"}
  - {from: "csi2:6", to: "pisp-fe:0"}
  - {from: "csi2:7", to: "rp1-cfe-csi2_ch3:0"}
  - {from: "csi2:7", to: "pisp-fe:0"}
  - {from: "pisp-fe:2", to: "rp1-cfe-fe_image0:0"}
  - {from: "pisp-fe:3", to: "rp1-cfe-fe_image1:0"}
  - {from: "pisp-fe:4", to: "rp1-cfe-fe_stats:0"}
  - {from: "rp1-cfe-fe_config:0", to: "pisp-fe:1"}

---
version: 1
name: rpi5-downstream

device:
  driver: pispbe
  model: pispbe
  bus_info: "platform:1000880000.pisp_be"
  hw_revision: 0x2252701

entities:
  - {name: pispbe, type: pisp-be, node: none}
  - {name: pispbe-input, type: pisp-be-node, role: input}
  - {name: pispbe-tdn_input, type: pisp-be-node, role: tdn-input}
  - {name: pispbe-stitch_input, type: pisp-be-node, role: stitch-input}
  - {name: pispbe-output0, type: pisp-be-node, role: output0}
  - {name: pispbe-output1, type: pisp-be-node, role: output1}
  - {name: pispbe-tdn_output, type: pisp-be-node, role: tdn-output}
  - {name: pispbe-stitch_output, type: pisp-be-node, role: stitch-output}
  - {name: pispbe-config, type: pisp-be-node, role: config}

links:
  - {from: "pispbe-input:0", to: "pispbe:0", flags: [enabled, immutable]}
  - {from: "pispbe-tdn_input:0", to: "pispbe:1", flags: [enabled, immutable]}
  - {from: "pispbe-stitch_input:0", to: "pispbe:2", flags: [enabled, immutable]}
  - {from: "pispbe:3", to: "pispbe-output0:0", flags: [enabled, immutable]}
  - {from: "pispbe:4", to: "pispbe-output1:0", flags: [enabled, immutable]}
  - {from: "pispbe:5", to: "pispbe-tdn_output:0", flags: [enabled, immutable]}
  - {from: "pispbe:6", to: "pispbe-stitch_output:0", flags: [enabled, immutable]}
  - {from: "pispbe-config:0", to: "pispbe:7", flags: [enabled, immutable]}
