description: Intel's ImgU, as on the ipu3 board.
drivers: [ipu3-imgu]
needs: ["ipu3-imgu ?", "* input", "* parameters", "* output", "* viewfinder", "* 3a stat"]
rules:
  - {names: ["ipu3-imgu ?"], keys: {type: ipu3-imgu}}
  - {names: ["* input"], keys: {type: ipu3-input}}
  - {names: ["* parameters"], keys: {type: ipu3-parameters}}
  - {names: ["* output", "* viewfinder"], keys: {type: ipu3-output}}
  - {names: ["* 3a stat"], keys: {type: ipu3-statistics}}
