description: Intel's CIO2, as on the ipu3 board.
drivers: [ipu3-cio2]
needs: ["ipu3-csi2 ?", "ipu3-cio2 ?"]
rules:
  - {names: ["ipu3-csi2 ?"], keys: {type: ipu3-csi2}}
  - {names: ["ipu3-cio2 ?"], keys: {type: ipu3-cio2}}
