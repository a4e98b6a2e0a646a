description: Rockchip's ISP1, as on the rk3399 board.
drivers: [rkisp1]
needs: [rkisp1_isp, rkisp1_resizer_mainpath, rkisp1_mainpath, rkisp1_stats, rkisp1_params]
rules:
  - {names: [rkisp1_isp], keys: {type: rkisp1-isp}}
  - {names: [rkisp1_csi], keys: {type: rkisp1-csi}}
  - {names: [rkisp1_resizer_mainpath], keys: {type: rkisp1-resizer, path: main}}
  - {names: [rkisp1_resizer_selfpath], keys: {type: rkisp1-resizer, path: self}}
  - {names: [rkisp1_mainpath], keys: {type: rkisp1-capture, path: main}}
  - {names: [rkisp1_selfpath], keys: {type: rkisp1-capture, path: self}}
  - {names: [rkisp1_stats], keys: {type: rkisp1-stats}}
  - {names: [rkisp1_params], keys: {type: rkisp1-params}}
