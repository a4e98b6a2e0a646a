# Sony's IMX219 (Raspberry Pi Camera Module 2), as Linux 6.12 drives it on two lanes.
type: raw-sensor
i2c_address: 0x10
pixel_array: 3296x2480
active_area: (8,8)/3280x2464
codes: [SRGGB10_1X10, SRGGB8_1X8]
modes:
  - {size: 3280x2464, frame_length: 3526}
  - {size: 1920x1080, frame_length: 1763, crop: "(688,700)/1920x1080"}
  - {size: 1640x1232, frame_length: 1763}
  - {size: 640x480, frame_length: 1763, crop: "(1008,760)/1280x960"}
pixel_rate: 182400000
link_frequencies: [456000000]
line_length: 3448
min_vblank: 32
max_frame_length: 65534
blanking_delay: 2
exposure: {min: 4, default: 1600, margin: 4, delay: 2}
analogue_gain: {max: 232, delay: 1, model: {m0: 0, c0: 256, m1: -1, c1: 256}}
digital_gain: {min: 256, max: 4095, default: 256}
black_level: 64
lens_falloff:
  red: [100, 96, 85, 70, 54, 43, 34, 29, 24]
  green: [100, 97, 89, 77, 64, 54, 45, 38, 31]
  blue: [100, 98, 90, 78, 66, 56, 47, 39, 32]
color_response:
  grey:
    - {temperature: 2950, red: 0.862, blue: 0.439}
    - {temperature: 3600, red: 0.781, blue: 0.515}
    - {temperature: 4650, red: 0.626, blue: 0.642}
    - {temperature: 5850, red: 0.579, blue: 0.677}
    - {temperature: 7500, red: 0.485, blue: 0.738}
  mixing:
    - [0.54, 0.22, 0.24]
    - [0.20, 0.50, 0.30]
    - [0.14, 0.21, 0.65]
test_pattern_colors: {max: 1023, default: 1023}
format_follows_flips: false
busy_while_streaming: false
set_selection: false
log_status: false
