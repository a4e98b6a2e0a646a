# OmniVision's OV5640, which has an ISP of its own, as Linux 6.12 drives it on two CSI-2 lanes.
type: raw-sensor
i2c_address: 0x3c
pixel_array: 2624x1964
active_area: (16,14)/2592x1944
crop_bounds: (0,0)/2624x1964
codes: [JPEG_1X8, UYVY8_1X16, YUYV8_1X16, RGB565_1X16, BGR888_1X24,
        SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8]
format: UYVY8_1X16/640x480 colorspace:srgb xfer:srgb ycbcr:601 quantization:full-range
frame_interval: 1/30
# The driver lists three intervals for each size, so a slow mode repeats its shortest.
modes:
  # With 16 bits for a pixel. The clocks are halved where the link would pass 490 MHz.
  - &qqvga
    {size: 160x120, line_length: 1600, frame_length: 998,
     pixel_rate: 48000000, link_frequency: 192000000, intervals: &up_to_30 [1/15, 1/30, 1/30],
     codes: &of_16_bits [JPEG_1X8, UYVY8_1X16, YUYV8_1X16, RGB565_1X16]}
  - &qcif
    {size: 176x144, line_length: 1600, frame_length: 998,
     pixel_rate: 48000000, link_frequency: 192000000, intervals: *up_to_30, codes: *of_16_bits}
  - &qvga
    {size: 320x240, line_length: 1600, frame_length: 1000,
     pixel_rate: 48000000, link_frequency: 192000000, intervals: *up_to_30, codes: *of_16_bits}
  - &vga
    {size: 640x480, line_length: 1600, frame_length: 1000,
     pixel_rate: 48000000, link_frequency: 192000000, intervals: [1/15, 1/30, 1/60], codes: *of_16_bits}
  - &ntsc
    {size: 720x480, line_length: 1896, frame_length: 1686,
     pixel_rate: 96000000, link_frequency: 384000000, intervals: *up_to_30, codes: *of_16_bits}
  - &pal
    {size: 720x576, line_length: 1896, frame_length: 1686,
     pixel_rate: 96000000, link_frequency: 384000000, intervals: *up_to_30, codes: *of_16_bits}
  - &xga
    {size: 1024x768, line_length: 1896, frame_length: 1686, crop: "(0,4)/2624x1944",
     pixel_rate: 96000000, link_frequency: 384000000, intervals: *up_to_30, codes: *of_16_bits}
  - &hd
    {size: 1280x720, line_length: 1600, frame_length: 1280, crop: "(0,250)/2624x1456",
     pixel_rate: 62000000, link_frequency: 248000000, intervals: *up_to_30, codes: *of_16_bits}
  - &full_hd
    {size: 1920x1080, line_length: 2234, frame_length: 1104, crop: "(336,434)/1952x1088",
     pixel_rate: 74000000, link_frequency: 296000000, intervals: *up_to_30, codes: *of_16_bits}
  - &qsxga
    {size: 2592x1944, line_length: 2844, frame_length: 1968, crop: "(0,0)/2624x1952",
     pixel_rate: 84000000, link_frequency: 336000000, intervals: [1/15, 1/15, 1/15], codes: *of_16_bits}
  # With 24 bits.
  - {<<: *qqvga, codes: [BGR888_1X24], pixel_rate: 48000000, link_frequency: 288000000}
  - {<<: *qcif, codes: [BGR888_1X24], pixel_rate: 48000000, link_frequency: 288000000}
  - {<<: *qvga, codes: [BGR888_1X24], pixel_rate: 48000000, link_frequency: 288000000}
  - {<<: *vga, codes: [BGR888_1X24], pixel_rate: 48000000, link_frequency: 288000000}
  - {<<: *ntsc, codes: [BGR888_1X24], pixel_rate: 48000000, link_frequency: 288000000}
  - {<<: *pal, codes: [BGR888_1X24], pixel_rate: 48000000, link_frequency: 288000000}
  - {<<: *xga, codes: [BGR888_1X24], pixel_rate: 48000000, link_frequency: 288000000}
  # With 8 bits.
  - {<<: *hd, pixel_rate: 124000000, link_frequency: 248000000,
     codes: &of_8_bits [SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8, SRGGB8_1X8]}
  - {<<: *full_hd, pixel_rate: 148000000, link_frequency: 296000000, codes: *of_8_bits}
  - {<<: *qsxga, pixel_rate: 168000000, link_frequency: 336000000, codes: *of_8_bits}
pixel_rate: 48000000
pixel_rate_range: {min: 48000000, max: 168000000}
link_frequencies: [992000000, 888000000, 768000000, 744000000, 672000000, 672000000,
                   592000000, 592000000, 576000000, 576000000, 496000000, 496000000,
                   384000000, 384000000, 384000000, 336000000, 296000000, 288000000,
                   248000000, 192000000, 192000000, 192000000, 96000000]
default_link_frequency_index: 13
line_length: 1600
min_vblank: 24
max_frame_length: 3375
blanking_delay: 2
exposure: {min: 0, default: 0, nominal: 600, margin: 4, delay: 2, default_follows_value: true}
analogue_gain: {max: 1023, delay: 1, model: {m0: 1, c0: 0, m1: 0, c1: 16, floor: 16}}
black_level: 16
automatic_modes: {default: true, clusters: true}
test_patterns: [Disabled, Color bars, Color bars w/ rolling bar, Color squares,
                Color squares w/ rolling bar]
controls:
  - {name: red_balance, max: 4095}
  - {name: blue_balance, max: 4095}
  - {name: saturation, max: 255, default: 64}
  - {name: hue, max: 359}
  - {name: contrast, max: 255}
  - {name: power_line_frequency, default: 1}
flips: keep-order
set_selection: false
