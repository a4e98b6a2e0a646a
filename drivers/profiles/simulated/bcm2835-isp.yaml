description: The Raspberry Pi 4's ISP, as on the rpi4 board.
drivers: [bcm2835-isp]
needs: ["bcm2835_isp?", "*-output0", "*-capture1", "*-capture2", "*-capture3"]
rules:
  - {names: ["bcm2835_isp?"], keys: {type: vc4-isp}}
  - {names: ["*-output0"], keys: {type: vc4-isp-input}}
  - {names: ["*-capture1"], keys: {type: vc4-isp-capture}}
  - {names: ["*-capture2"], keys: {type: vc4-isp-capture, rgb: false}}
  - {names: ["*-capture3"], keys: {type: vc4-isp-statistics}}
