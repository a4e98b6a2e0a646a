version: 1
name: webcam
description: A USB camera, the one kind that libcamera expects to be unplugged

device:
  driver: uvcvideo
  model: Simulated Webcam
  bus_info: usb-webcam.0-1
  usb_id: 1d6b:0102
  firmware_node: \_SB_.XHCI

entities:
  - name: Capture
    type: capture
    flags: [default]
    format: YUYV/640x480
    formats: [YUYV]
    <<: &one_size {min_size: 640x480, max_size: 640x480}
    merge_controls: [Sensor]

  - name: Sensor
    type: sensor
    node: none
    format: YUYV8_1X16/640x480
    <<: *one_size
    controls:
      - {name: brightness, min: -64, max: 64, default: 0}
      - {name: contrast, max: 255, default: 128}
      - {name: saturation, max: 255, default: 128}

links:
  - {from: "Sensor:0", to: "Capture:0", flags: [enabled, immutable]}
