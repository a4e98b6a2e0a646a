# OmniVision's OV5647 (Raspberry Pi Camera Module 1), as Linux 6.12 drives it.
type: raw-sensor
i2c_address: 0x36
pixel_array: 2624x1956
active_area: (16,6)/2592x1944
codes: [SBGGR10_1X10]
format: SBGGR10_1X10/640x480 colorspace:raw
modes:
  - {size: 2592x1944}
  - {size: 1920x1080, pixel_rate: 81666700, line_length: 2416, crop: "(364,440)/1928x1080"}
  - {size: 1296x972, pixel_rate: 81666700, line_length: 1896, frame_length: 1435}
  - {size: 640x480, pixel_rate: 58333000, line_length: 1852, crop: "(32,6)/2560x1920"}
pixel_rate: 87500000
line_length: 2844
min_vblank: 24
max_frame_length: 32767
blanking_delay: 2
exposure: {min: 4, default: 1000, margin: 4, delay: 2}
analogue_gain: {min: 16, max: 1023, default: 32, delay: 2}
black_level: 16
lens_falloff:
  red: [100, 97, 90, 78, 65, 55, 47, 39, 34]
  green: [100, 98, 92, 83, 72, 63, 56, 48, 41]
  blue: [100, 98, 93, 84, 74, 67, 60, 52, 44]
color_response:
  grey:
    - {temperature: 2950, red: 0.959, blue: 0.510}
    - {temperature: 3600, red: 0.842, blue: 0.612}
    - {temperature: 4650, red: 0.732, blue: 0.755}
    - {temperature: 5850, red: 0.672, blue: 0.859}
    - {temperature: 7500, red: 0.627, blue: 0.954}
  mixing:
    - [0.56, 0.22, 0.22]
    - [0.17, 0.62, 0.21]
    - [0.10, 0.25, 0.65]
automatic_modes: {default: false}
test_patterns: [Disabled, Color Bars, Color Squares, Random Data]
flips: absent
mounting_controls: false
adjusts_try_state: false
busy_while_streaming: false
set_selection: false
log_status: false
