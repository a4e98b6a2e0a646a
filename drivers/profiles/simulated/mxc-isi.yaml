description: NXP's ISI, as on the imx8mp board.
drivers: [mxc-isi]
needs: [crossbar, mxc_isi.0, mxc_isi.0.capture]
device:
  card: mxc-isi-cap
rules:
  - {names: [crossbar], keys: {type: isi-crossbar, ports: 1}}
  - {names: [crossbar], beside: [mxc_isi.1], keys: {ports: 2}}
  - {names: ["mxc_isi.?"], keys: {type: isi-pipe}}
  - {names: ["mxc_isi.?.capture"], keys: {type: isi-capture}}
  - {names: ["csis-*"], keys: {type: isi-csis}}
