description: The Raspberry Pi kernel's unicam, with a sensor linked straight to it, as on the rpi4 board.
drivers: [unicam]
needs: [unicam-image]
# With these bridges the node sets up its source, which the simulated one does not.
unless: ["tc358743*", "adv718*", "adv728*"]
device:
  dma_heaps: ["linux,cma", system, vidbuf_cached]
rules:
  - {names: [unicam-image], linked_to: [sensor], keys: {type: vc4-unicam-image}}
  - {names: [unicam-embedded], linked_to: [sensor], keys: {type: vc4-unicam-embedded}}
