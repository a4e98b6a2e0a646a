# Cloned from the output of `media-ctl -p`. What that cannot tell is marked "default".
version: 1
name: demo-codec

device:
  driver: demo-codec
  model: A serial codec
  serial: "007"
  bus_info: "platform:codec"
  hw_revision: 0x0

entities:
  - name: source
    id: 1
    node: video11
    type: output
    format: UYVY/640x480  # default: no pad nearby has a format
    min_size: 1x1  # default
    max_size: 16384x16384  # default
    size_step: 1  # default

  - name: "12340000.host:engine@56780000--"
    key: "12340000.host:engine@56780000-- #3"  # for links, as the name is not unique
    id: 3
    node: none
    type: generic  # default: any code and size, and no controls
    function: node
    pads:
      - flags: [sink]  # pad 0
      - flags: [source]  # pad 1

  - name: "12340000.host:engine@56780000--"
    key: "12340000.host:engine@56780000-- #6"  # for links, as the name is not unique
    id: 6
    node: none
    type: generic  # default: any code and size, and no controls
    function: node
    pads:
      - flags: [sink]  # pad 0
      - flags: [source]  # pad 1

  - name: "sink"
    id: 9
    node: video11
    type: capture
    must_connect: false
    format: UYVY/640x480  # default: no pad nearby has a format
    min_size: 1x1  # default
    max_size: 16384x16384  # default
    size_step: 1  # default

links:
  - {from: "source:0", to: "12340000.host:engine@56780000-- #6:0", flags: [enabled, immutable]}
  - {from: "12340000.host:engine@56780000-- #6:1", to: "sink:0", flags: [enabled, immutable]}
