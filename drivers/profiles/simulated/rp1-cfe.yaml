description: The Raspberry Pi 5's front end, as on the rpi5 and rpi5-downstream boards.
drivers: [rp1-cfe]
needs: [csi2, pisp-fe, "rp1-cfe-csi2?ch0", "rp1-cfe-fe?config"]
# Kernels differ in the fourcc for this bridge's RGB, and the simulated driver has only the newer.
unless: ["tc358743*"]
device:
  dma_heaps: ["linux,cma", system, vidbuf_cached]
rules:
  - {names: [csi2], keys: {type: pisp-csi2}}
  - {names: [pisp-fe], keys: {type: pisp-fe}}
  - {names: [csi2, pisp-fe], beside: [rp1-cfe-csi2_ch0], keys: {downstream: true}}
  - {names: ["rp1-cfe-csi2?ch?"], keys: {type: pisp-fe-node, role: channel}}
  - {names: [rp1-cfe-csi2-ch1], keys: {role: embedded-lines}}
  - {names: [rp1-cfe-embedded], keys: {type: pisp-fe-node, role: embedded-bytes}}
  - {names: ["rp1-cfe-fe?image0"], keys: {type: pisp-fe-node, role: image0}}
  - {names: ["rp1-cfe-fe?image1"], keys: {type: pisp-fe-node, role: image1}}
  - {names: ["rp1-cfe-fe?stats"], keys: {type: pisp-fe-node, role: stats}}
  - {names: ["rp1-cfe-fe?config"], keys: {type: pisp-fe-node, role: config}}
