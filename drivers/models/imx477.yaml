# Sony's IMX477 (Raspberry Pi High Quality Camera), as Raspberry Pi's kernel drives it.
type: raw-sensor
i2c_address: 0x1a
pixel_array: 4072x3176
active_area: (8,16)/4056x3040
codes: [SRGGB12_1X12, SRGGB10_1X10]
modes:
  - {size: 4056x3040, codes: [SRGGB12_1X12], min_vblank: 460}
  - {size: 2028x1520, codes: [SRGGB12_1X12], line_length: 12740, min_vblank: 128,
     frame_length: 2197}
  - {size: 2028x1080, codes: [SRGGB12_1X12], line_length: 12740, min_vblank: 238,
     frame_length: 2197, crop: "(8,456)/4056x2160"}
  - {size: 1332x990, codes: [SRGGB10_1X10], line_length: 6664, min_vblank: 60,
     crop: "(704,544)/2664x1980"}
pixel_rate: 840000000
link_frequencies: [450000000]
line_length: 24000
max_hblank: 65520
max_frame_length: 65500
long_exposure_shift: 7
blanking_delay: 3
reset_blanking: new-mode
exposure: {min: 4, default: 1600, margin: 22, delay: 2, default_follows_value: true}
analogue_gain: {max: 978, delay: 2, model: {m0: 0, c0: 1024, m1: -1, c1: 1024}}
digital_gain: {min: 256, max: 65535, default: 256}
black_level: 64
lens_falloff:
  red: [100, 99, 96, 92, 86, 81, 74, 68, 59]
  green: [100, 99, 96, 92, 87, 82, 76, 70, 61]
  blue: [100, 99, 96, 91, 86, 81, 75, 69, 61]
color_response:
  grey:
    - {temperature: 2950, red: 0.440, blue: 0.427}
    - {temperature: 3600, red: 0.392, blue: 0.523}
    - {temperature: 4650, red: 0.319, blue: 0.653}
    - {temperature: 5850, red: 0.292, blue: 0.682}
    - {temperature: 7500, red: 0.257, blue: 0.736}
  mixing:
    - [0.54, 0.28, 0.18]
    - [0.12, 0.62, 0.26]
    - [0.08, 0.21, 0.71]
embedded_data: {bytes: 16384}
test_pattern_colors: {max: 4095, default: 4095}
adjusts_try_state: false
busy_while_streaming: false
set_selection: false
log_status: false
