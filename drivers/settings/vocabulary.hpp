// The limits of a board file, and its words for the constants of the media controller.
#pragma once

#include "drivers/settings/setting.hpp"
#include "uapi/draft.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {

inline constexpr size_t max_boards = 64;  // in one file
inline constexpr size_t max_entities = 1024;
inline constexpr u32 max_entity_id = 0x7fffff;
inline constexpr u32 max_pads = 256;

inline constexpr Named<u32> pad_flag_names[] = {{"sink", MEDIA_PAD_FL_SINK},
                                                {"source", MEDIA_PAD_FL_SOURCE},
                                                {"must-connect", MEDIA_PAD_FL_MUST_CONNECT},
                                                {"internal", MEDIA_PAD_FL_INTERNAL}};

inline constexpr Named<u32> link_flag_names[] = {
    {"enabled", MEDIA_LNK_FL_ENABLED},
    {"immutable", MEDIA_LNK_FL_IMMUTABLE},
    {"dynamic", MEDIA_LNK_FL_DYNAMIC},
    {"ancillary", MEDIA_LNK_FL_ANCILLARY_LINK},
};

inline constexpr Named<u32> entity_flag_names[] = {{"default", MEDIA_ENT_FL_DEFAULT},
                                                   {"connector", MEDIA_ENT_FL_CONNECTOR}};

inline constexpr Named<u32> function_names[] = {
    {"unknown", MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN},
    {"sensor", MEDIA_ENT_F_CAM_SENSOR},
    {"flash", MEDIA_ENT_F_FLASH},
    {"lens", MEDIA_ENT_F_LENS},
    {"analog-decoder", MEDIA_ENT_F_ATV_DECODER},
    {"tuner", MEDIA_ENT_F_TUNER},
    {"composer", MEDIA_ENT_F_PROC_VIDEO_COMPOSER},
    {"formatter", MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER},
    {"converter", MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV},
    {"lut", MEDIA_ENT_F_PROC_VIDEO_LUT},
    {"scaler", MEDIA_ENT_F_PROC_VIDEO_SCALER},
    {"statistics", MEDIA_ENT_F_PROC_VIDEO_STATISTICS},
    {"isp", MEDIA_ENT_F_PROC_VIDEO_ISP},
    {"mux", MEDIA_ENT_F_VID_MUX},
    {"bridge", MEDIA_ENT_F_VID_IF_BRIDGE},
    {"dv-decoder", MEDIA_ENT_F_DV_DECODER},
    {"dv-encoder", MEDIA_ENT_F_DV_ENCODER},
    {"io", MEDIA_ENT_F_IO_V4L},
    {"node", MEDIA_ENT_T_DEVNODE_UNKNOWN},
    {"framebuffer", MEDIA_ENT_T_DEVNODE_FB},
    {"alsa", MEDIA_ENT_T_DEVNODE_ALSA},
    {"dvb", MEDIA_ENT_T_DEVNODE_DVB},
    {"unspecified", MEDIA_ENT_F_UNKNOWN},
};

}  // namespace subdevsim
