description: Qualcomm's camera subsystem, after drivers/media/platform/qcom/camss of Linux 6.12
drivers: [qcom-camss]
entities: ["msm_vfe*"]
rules:
  # The lists are those of the newest chips, since a dump does not name its chip.
  - kind: capture
    keys:
      multiplanar: true
      fields: [none]
      stride_alignment: 16
      min_size: 1x1
      max_size: 8191x8191
      size_step: 1
      formats: &raw_interface
        - &UYVY {fourcc: UYVY, codes: [UYVY8_1X16, UYVY8_2X8]}
        - &VYUY {fourcc: VYUY, codes: [VYUY8_1X16, VYUY8_2X8]}
        - &YUYV {fourcc: YUYV, codes: [YUYV8_1X16, YUYV8_2X8]}
        - &YVYU {fourcc: YVYU, codes: [YVYU8_1X16, YVYU8_2X8]}
        - {fourcc: BA81, codes: [SBGGR8_1X8]}
        - {fourcc: GBRG, codes: [SGBRG8_1X8]}
        - {fourcc: GRBG, codes: [SGRBG8_1X8]}
        - {fourcc: RGGB, codes: [SRGGB8_1X8]}
        - {fourcc: pBAA, codes: [SBGGR10_1X10]}
        - {fourcc: pGAA, codes: [SGBRG10_1X10]}
        - {fourcc: pgAA, codes: [SGRBG10_1X10]}
        - {fourcc: pRAA, codes: [SRGGB10_1X10]}
        - {fourcc: BG10, codes: [SBGGR10_2X8_PADHI_LE]}
        - {fourcc: pBCC, codes: [SBGGR12_1X12]}
        - {fourcc: pGCC, codes: [SGBRG12_1X12]}
        - {fourcc: pgCC, codes: [SGRBG12_1X12]}
        - {fourcc: pRCC, codes: [SRGGB12_1X12]}
        - {fourcc: pBEE, codes: [SBGGR14_1X14]}
        - {fourcc: pGEE, codes: [SGBRG14_1X14]}
        - {fourcc: pgEE, codes: [SGRBG14_1X14]}
        - {fourcc: pREE, codes: [SRGGB14_1X14]}
        - {fourcc: GREY, codes: [Y8_1X8]}
        - {fourcc: Y10P, codes: [Y10_1X10]}
        - {fourcc: Y10, codes: [Y10_2X8_PADHI_LE]}

  # A node that a report has renamed may be a scaler's.
  - kind: capture
    keys: {formats: [UYVY, VYUY, YUYV, YVYU, NV12, NV21, NV16, NV61, BA81, GBRG, GRBG, RGGB, pBAA, pGAA,
                     pgAA, pRAA, BG10, pBCC, pGCC, pgCC, pRCC, pBEE, pGEE, pgEE, pREE, GREY, Y10P, Y10]}
  - {kind: capture, linked_to: ["msm_vfe*"], keys: {formats: *raw_interface}}

  # Those with an ISPIF, up to the SDM660, align lines less and have a scaler that writes NV12.
  - kind: capture
    beside: ["msm_ispif*"]
    keys: {stride_alignment: 8}

  - kind: capture
    beside: ["msm_ispif*"]
    linked_to: ["msm_vfe*_pix"]
    keys:
      stride_alignment: 16
      keeps_stride: true
      formats:
        - {fourcc: NV12, codes: &yuv420 [UYVY8_1_5X8, VYUY8_1_5X8, YUYV8_1_5X8, YVYU8_1_5X8]}
        - {fourcc: NV21, codes: *yuv420}
        - fourcc: NV16
          codes: &yuv422 [UYVY8_1X16, VYUY8_1X16, YUYV8_1X16, YVYU8_1X16, UYVY8_2X8, VYUY8_2X8,
                          YUYV8_2X8, YVYU8_2X8]
        - {fourcc: NV61, codes: *yuv422}
        - *UYVY
        - *VYUY
        - *YUYV
        - *YVYU

  - kind: subdev
    sinks:
      codes: [UYVY8_1X16, VYUY8_1X16, YUYV8_1X16, YVYU8_1X16, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8,
              SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10, SBGGR12_1X12,
              SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12, SBGGR14_1X14, SGBRG14_1X14, SGRBG14_1X14,
              SRGGB14_1X14, Y8_1X8, Y10_1X10, SBGGR10_2X8_PADHI_LE, Y10_2X8_PADHI_LE]
      fields: [none]
      max_size: 8191x8191
    sources: {follows: all}

  - kind: subdev
    kernel_before: 6.7
    sinks:
      codes: [UYVY8_2X8, VYUY8_2X8, YUYV8_2X8, YVYU8_2X8, SBGGR8_1X8, SGBRG8_1X8, SGRBG8_1X8,
              SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10, SRGGB10_1X10, SBGGR12_1X12,
              SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12, SBGGR14_1X14, SGBRG14_1X14, SGRBG14_1X14,
              SRGGB14_1X14, Y8_1X8, Y10_1X10, SBGGR10_2X8_PADHI_LE, Y10_2X8_PADHI_LE]

  - kind: subdev
    names: ["msm_csid*"]
    sources:
      converts:
        - {from: [SBGGR10_1X10], to: [SBGGR10_1X10, SBGGR10_2X8_PADHI_LE]}
        - {from: [Y10_1X10], to: [Y10_1X10, Y10_2X8_PADHI_LE]}

  - kind: subdev
    names: ["msm_vfe*"]
    sources:
      converts:
        - {from: [UYVY8_1X16], to: [UYVY8_1X16, VYUY8_1X16, YUYV8_1X16, YVYU8_1X16, UYVY8_1_5X8]}
        - {from: [VYUY8_1X16], to: [VYUY8_1X16, UYVY8_1X16, YUYV8_1X16, YVYU8_1X16, VYUY8_1_5X8]}
        - {from: [YUYV8_1X16], to: [YUYV8_1X16, UYVY8_1X16, VYUY8_1X16, YVYU8_1X16, YUYV8_1_5X8]}
        - {from: [YVYU8_1X16], to: [YVYU8_1X16, UYVY8_1X16, VYUY8_1X16, YUYV8_1X16, YVYU8_1_5X8]}
        - {from: [UYVY8_2X8], to: [UYVY8_2X8, VYUY8_2X8, YUYV8_2X8, YVYU8_2X8, UYVY8_1_5X8]}
        - {from: [VYUY8_2X8], to: [VYUY8_2X8, UYVY8_2X8, YUYV8_2X8, YVYU8_2X8, VYUY8_1_5X8]}
        - {from: [YUYV8_2X8], to: [YUYV8_2X8, UYVY8_2X8, VYUY8_2X8, YVYU8_2X8, YUYV8_1_5X8]}
        - {from: [YVYU8_2X8], to: [YVYU8_2X8, UYVY8_2X8, VYUY8_2X8, YUYV8_2X8, YVYU8_1_5X8]}
