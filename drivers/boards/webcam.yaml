version: 1
name: webcam
description: A USB camera with YUYV and MJPG, which ordinary programs can use as it is

device:
  driver: uvcvideo
  manufacturer: subdevsim
  model: Simulated Webcam
  serial: SIM0001
  bus_info: usb-webcam.0-1
  usb_id: 1d6b:0102
  firmware_node: \_SB_.XHCI

entities:
  - name: Capture
    type: uvc-capture
    flags: [default]
    format: YUYV/640x480
    intervals: [1/30, 1/25, 1/20, 1/15, 1/10, 1/5]
    formats:
      - fourcc: YUYV
        sizes:
          - 640x480
          - 320x240
          - 640x360
          # USB 2 carries 24 MB a second, so larger raw frames come more slowly.
          - {size: 800x600, intervals: [1/20, 1/15, 1/10, 1/5]}
          - {size: 960x540, intervals: [1/20, 1/15, 1/10, 1/5]}
          - {size: 1280x720, intervals: [1/10, 1/5]}
          - {size: 1920x1080, intervals: [1/5]}
      - fourcc: MJPG
        sizes: [640x480, 320x240, 640x360, 800x600, 960x540, 1280x720, 1920x1080]
    merge_controls: [Sensor]

  - name: Sensor
    type: uvc-camera
    node: none
    format: YUYV8_1X16/640x480
    max_size: 1920x1080
    lamp_hz: 50
    controls:
      - {name: brightness, min: -64, max: 64, default: 0}
      - {name: contrast, max: 255, default: 128}
      - {name: saturation, max: 255, default: 128}
      - {name: white_balance_automatic, default: 1}
      - {name: white_balance_temperature, min: 2000, max: 7500, step: 10, default: 6500}
      - {name: gain, max: 255, default: 0}
      - {name: power_line_frequency, menu: [Disabled, 50 Hz, 60 Hz], default: 1}
      - {name: auto_exposure, menu: ["", Manual Mode, "", Aperture Priority Mode], default: 3}
      - {name: exposure_time_absolute, min: 1, max: 2000, default: 200}
      - {name: zoom_absolute, min: 100, max: 400, default: 100}

links:
  - {from: "Sensor:0", to: "Capture:0", flags: [enabled, immutable]}
