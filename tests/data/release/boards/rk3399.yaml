version: 1
name: rk3399
description: Rockchip's RK3399, with the main path and the self path of its rkisp1

device:
  driver: rkisp1
  model: rkisp1
  bus_info: platform:rkisp1
  hw_revision: 10

entities:
  - {name: rkisp1_isp, type: rkisp1-isp}
  - {name: rkisp1_resizer_mainpath, type: rkisp1-resizer, path: main}
  - {name: rkisp1_resizer_selfpath, type: rkisp1-resizer, path: self}
  - {name: rkisp1_mainpath, type: rkisp1-capture, path: main}
  - {name: rkisp1_selfpath, type: rkisp1-capture, path: self}
  - {name: rkisp1_stats, type: rkisp1-stats}
  - {name: rkisp1_params, type: rkisp1-params}
  - {name: rkisp1_csi, type: rkisp1-csi}
  - {key: Sensor, model: imx219, i2c_bus: 4}

links:
  - {from: "rkisp1_csi:1", to: "rkisp1_isp:0", flags: [enabled]}
  - {from: "rkisp1_isp:2", to: "rkisp1_resizer_mainpath:0", flags: [enabled]}
  - {from: "rkisp1_resizer_mainpath:1", to: "rkisp1_mainpath:0", flags: [enabled, immutable]}
  - {from: "rkisp1_isp:2", to: "rkisp1_resizer_selfpath:0", flags: [enabled]}
  - {from: "rkisp1_resizer_selfpath:1", to: "rkisp1_selfpath:0", flags: [enabled, immutable]}
  - {from: "rkisp1_params:0", to: "rkisp1_isp:1", flags: [enabled, immutable]}
  - {from: "rkisp1_isp:3", to: "rkisp1_stats:0", flags: [enabled, immutable]}
  - {from: "Sensor:0", to: "rkisp1_csi:0", flags: [enabled]}
