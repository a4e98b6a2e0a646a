version: 1
name: imx8mp
description: The i.MX 8M Plus's ISI with a YUV sensor, for libcamera's imx8-isi handler

device:
  driver: mxc-isi
  model: FSL Capture Media Device
  card: mxc-isi-cap
  bus_info: platform:32e00000.isi

entities:
  - {name: crossbar, type: isi-crossbar, ports: 2}
  - {name: mxc_isi.0, type: isi-pipe}
  - {name: mxc_isi.0.capture, type: isi-capture}
  - {name: mxc_isi.1, type: isi-pipe}
  - {name: mxc_isi.1.capture, type: isi-capture}
  - {name: csis-32e40000.csi, type: isi-csis}
  - {key: Sensor, model: ov5640, i2c_bus: 1, i2c_node: /base/soc@0/bus@30800000/i2c@30a30000}

links:
  - {from: "mxc_isi.0:1", to: "mxc_isi.0.capture:0", flags: [enabled, immutable]}
  - {from: "crossbar:3", to: "mxc_isi.0:0", flags: [enabled, immutable]}
  - {from: "mxc_isi.1:1", to: "mxc_isi.1.capture:0", flags: [enabled, immutable]}
  - {from: "crossbar:4", to: "mxc_isi.1:0", flags: [enabled, immutable]}
  - {from: "csis-32e40000.csi:1", to: "crossbar:0", flags: [enabled, immutable]}
  - {from: "Sensor:0", to: "csis-32e40000.csi:0"}  # the driver leaves it to programs to enable
