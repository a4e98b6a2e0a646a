# Sony's IMX708 (Raspberry Pi Camera Module 3), as Raspberry Pi's kernel drives it.
type: raw-sensor
name: imx708  # the driver names it after its module, with no address
i2c_address: 0x1a
lens:
  chip: dw9807  # a DW9817, which that driver takes
  i2c_address: 0x0c
  controls:
    - {name: focus_absolute, max: 1023, default: 480}
pixel_array: 4640x2658
active_area: (16,24)/4608x2592
codes: [SRGGB10_1X10]
modes:
  - {size: 4608x2592, min_vblank: 58, min_exposure: 8}
  - {size: 2304x1296, pixel_rate: 585600000, line_length: 7824, frame_length: 2494,
     min_exposure: 4, exposure_step: 2, sensitivity: 2}
  - {size: 1536x864, pixel_rate: 566400000, line_length: 5216, frame_length: 3619,
     min_exposure: 4, exposure_step: 2, sensitivity: 2, crop: "(784,456)/3072x1728"}
  - {size: 2304x1296, pixel_rate: 777600000, line_length: 5216, min_vblank: 3673,
     min_exposure: 128, exposure_step: 32, sensitivity: 2, wide_dynamic_range: true}
pixel_rate: 595200000
link_frequencies: [450000000]
line_length: 15648
min_vblank: 40
long_exposure_shift: 7
blanking_delay: 3
reset_blanking: never
exposure: {default: 1600, margin: 48, delay: 2, default_follows_value: true}
analogue_gain: {min: 112, max: 960, delay: 2, model: {m0: 0, c0: 1024, m1: -1, c1: 1024}}
digital_gain: {min: 256, max: 65535, default: 256}
black_level: 64
lens_falloff:
  red: [100, 100, 90, 77, 63, 50, 42, 35, 28]
  green: [100, 100, 93, 82, 69, 58, 49, 40, 33]
  blue: [100, 100, 94, 83, 70, 58, 50, 40, 33]
color_response:
  grey:
    - {temperature: 2950, red: 0.714, blue: 0.333}
    - {temperature: 3600, red: 0.593, blue: 0.437}
    - {temperature: 4650, red: 0.494, blue: 0.535}
    - {temperature: 5850, red: 0.425, blue: 0.609}
    - {temperature: 7500, red: 0.370, blue: 0.673}
  mixing:
    - [0.69, 0.19, 0.12]
    - [0.14, 0.69, 0.17]
    - [0.05, 0.23, 0.72]
embedded_data: {bytes: 28800, phase_detection: true}
test_pattern_colors: {max: 4095, default: 4095}
controls:
  - {name: wide_dynamic_range, flags: [modify-layout]}
  - {name: notify_gains, dims: [4], min: 1, max: 65535, default: 256}
adjusts_try_state: false
busy_while_streaming: false
set_selection: false
log_status: false
