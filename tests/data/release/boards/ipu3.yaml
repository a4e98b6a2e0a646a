version: 1
name: ipu3
description: Intel's IPU3, as in Surface tablets, with an imx219 on the CIO2 and the ImgU's two pipes

device:
  driver: ipu3-cio2
  model: Intel IPU3 CIO2
  bus_info: "PCI:0000:00:14.3"

entities:
  - {id: 1, name: ipu3-csi2 0, type: ipu3-csi2}
  - {id: 4, name: ipu3-cio2 0, type: ipu3-cio2}
  - {id: 10, name: ipu3-csi2 1, type: ipu3-csi2}
  - {id: 13, name: ipu3-cio2 1, type: ipu3-cio2}
  - {id: 19, name: ipu3-csi2 2, type: ipu3-csi2}
  - {id: 22, name: ipu3-cio2 2, type: ipu3-cio2}
  - {id: 28, name: ipu3-csi2 3, type: ipu3-csi2}
  - {id: 31, name: ipu3-cio2 3, type: ipu3-cio2}
  - {id: 37, key: Sensor, model: imx219, i2c_bus: 10}

links:
  - {from: "ipu3-csi2 0:1", to: "ipu3-cio2 0:0", flags: [enabled, immutable]}
  - {from: "ipu3-csi2 1:1", to: "ipu3-cio2 1:0", flags: [enabled, immutable]}
  - {from: "ipu3-csi2 2:1", to: "ipu3-cio2 2:0", flags: [enabled, immutable]}
  - {from: "ipu3-csi2 3:1", to: "ipu3-cio2 3:0", flags: [enabled, immutable]}
  - {from: "Sensor:0", to: "ipu3-csi2 0:0"}

---
version: 1
name: ipu3

device:
  driver: ipu3-imgu
  model: ipu3-imgu
  bus_info: "PCI:0000:00:05.0"
  hw_revision: 0x80862015  # the PCI subsystem's vendor and device

entities:
  - {id: 1, name: ipu3-imgu 0, type: ipu3-imgu}
  - {id: 7, name: ipu3-imgu 0 input, type: ipu3-input}
  - {id: 13, name: ipu3-imgu 0 parameters, type: ipu3-parameters}
  - {id: 19, name: ipu3-imgu 0 output, type: ipu3-output}
  - {id: 25, name: ipu3-imgu 0 viewfinder, type: ipu3-output}
  - {id: 31, name: ipu3-imgu 0 3a stat, type: ipu3-statistics}
  - {id: 37, name: ipu3-imgu 1, type: ipu3-imgu}
  - {id: 43, name: ipu3-imgu 1 input, type: ipu3-input}
  - {id: 49, name: ipu3-imgu 1 parameters, type: ipu3-parameters}
  - {id: 55, name: ipu3-imgu 1 output, type: ipu3-output}
  - {id: 61, name: ipu3-imgu 1 viewfinder, type: ipu3-output}
  - {id: 67, name: ipu3-imgu 1 3a stat, type: ipu3-statistics}

links:
  - {from: "ipu3-imgu 0 input:0", to: "ipu3-imgu 0:0"}
  - {from: "ipu3-imgu 0 parameters:0", to: "ipu3-imgu 0:1"}
  - {from: "ipu3-imgu 0:2", to: "ipu3-imgu 0 output:0", flags: [enabled, immutable]}
  - {from: "ipu3-imgu 0:3", to: "ipu3-imgu 0 viewfinder:0"}
  - {from: "ipu3-imgu 0:4", to: "ipu3-imgu 0 3a stat:0"}
  - {from: "ipu3-imgu 1 input:0", to: "ipu3-imgu 1:0"}
  - {from: "ipu3-imgu 1 parameters:0", to: "ipu3-imgu 1:1"}
  - {from: "ipu3-imgu 1:2", to: "ipu3-imgu 1 output:0", flags: [enabled, immutable]}
  - {from: "ipu3-imgu 1:3", to: "ipu3-imgu 1 viewfinder:0"}
  - {from: "ipu3-imgu 1:4", to: "ipu3-imgu 1 3a stat:0"}
