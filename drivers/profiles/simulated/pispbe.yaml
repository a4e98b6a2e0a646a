description: The Raspberry Pi 5's back end, as on the rpi5 board.
drivers: [pispbe]
needs: [pispbe, pispbe-input, pispbe-output0, pispbe-config]
rules:
  - {names: [pispbe], keys: {type: pisp-be}}
  - {names: [pispbe-input], keys: {type: pisp-be-node, role: input}}
  - {names: [pispbe-tdn_input], keys: {type: pisp-be-node, role: tdn-input}}
  - {names: [pispbe-stitch_input], keys: {type: pisp-be-node, role: stitch-input}}
  - {names: [pispbe-output0], keys: {type: pisp-be-node, role: output0}}
  - {names: [pispbe-output1], keys: {type: pisp-be-node, role: output1}}
  - {names: [pispbe-tdn_output], keys: {type: pisp-be-node, role: tdn-output}}
  - {names: [pispbe-stitch_output], keys: {type: pisp-be-node, role: stitch-output}}
  - {names: [pispbe-config], keys: {type: pisp-be-node, role: config}}
