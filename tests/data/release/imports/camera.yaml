# Cloned from the output of `media-ctl -p`. What that cannot tell is marked "default".
version: 1
name: demo-isp

device:
  driver: demo-isp
  model: "Démo ISP"
  serial: ""
  bus_info: ""
  hw_revision: 0x2a

entities:
  - name: cam 1-0010
    id: 3
    node: v4l-subdev7
    type: generic  # default: any code and size, and no controls
    function: sensor
    pads:
      - flags: [source]  # pad 0
        format: SRGGB10_1X10/64x48 field:none colorspace:raw xfer:none ycbcr:601 quantization:full-range
        interval: 1/30
        crop_bounds: (8,8)/128x96
        crop: (8,8)/128x96
      - flags: [source]  # pad 1
        format: 0x7002/16384x1 field:none  # default code: the dump says "unknown"

  - name: generator
    id: 6
    node: v4l-subdev1
    type: generic  # default: any code and size, and no controls
    function: unknown
    pads:
      - flags: [source]  # pad 0
        format: SRGGB10_1X10/32x24 field:none

  - name: "host:rx@0, a/b (2)"
    id: 8
    node: v4l-subdev0
    type: generic  # default: any code and size, and no controls
    function: unknown
    pads:
      - flags: [sink, must-connect]  # pad 0
        format: SRGGB10_1X10/64x48 field:none
      - flags: [source]  # pad 1
        format: SRGGB10_1X10/64x48 field:none

  - name: "isp"
    id: 20
    node: v4l-subdev2
    type: generic  # default: any code and size, and no controls
    function: unknown
    pads:
      - flags: [sink]  # pad 0
        format: SRGGB10_1X10/80x60 field:none
        crop_bounds: (0,0)/80x60
        crop: (-2,0)/90x60
      - flags: [source]  # pad 1
        format: YUYV8_1X16/80x60 field:none

  - name: "demux"
    id: 23
    node: v4l-subdev3
    type: generic  # default: any code and size, and no controls
    function: unknown
    routes:
      - 0/0 -> 1/0
      - 0/0 -> 2/0 [inactive]
    pads:
      - flags: [sink]  # pad 0
        streams:
          - stream: 0
            format: YUYV8_1X16/80x60 field:none
      - flags: [source]  # pad 1
        streams:
          - stream: 0
            format: YUYV8_1X16/80x60 field:none
      - flags: [source]  # pad 2

  - name: "main"
    id: 30
    node: video4
    flags: [default]
    type: capture
    must_connect: false
    format: YUYV/80x60  # default: suits the pipeline
    min_size: 1x1  # default
    max_size: 16384x16384  # default
    size_step: 1  # default

  - name: "side"
    id: 34
    node: video2
    type: capture
    format: YUYV/80x60  # default: suits the pipeline
    min_size: 1x1  # default
    max_size: 16384x16384  # default
    size_step: 1  # default

  - name: embedded
    id: 38
    node: video9
    type: capture
    must_connect: false
    format: MET8/16384x1  # default: suits the pipeline
    formats: [{fourcc: MET8, codes: [0x7002]}]  # default
    min_size: 1x1  # default
    max_size: 65536x4096  # default
    size_step: 1  # default

links:
  - {from: "cam 1-0010:0", to: "host:rx@0, a/b (2):0", flags: [enabled]}
  - {from: "cam 1-0010:1", to: "embedded:0", flags: [enabled, immutable]}
  - {from: "generator:0", to: "host:rx@0, a/b (2):0", flags: []}
  - {from: "host:rx@0, a/b (2):1", to: "isp:0", flags: [enabled, dynamic]}
  - {from: "isp:1", to: "demux:0", flags: [enabled, immutable]}
  - {from: "demux:1", to: "main:0", flags: [enabled, immutable]}
  - {from: "demux:2", to: "side:0", flags: [enabled, immutable]}
