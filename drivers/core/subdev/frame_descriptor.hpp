// How a stream is told from the others on a CSI-2 link. No ioctl shows this.
#pragma once

#include <optional>
#include <string>

#include "drivers/core/subdev/state.hpp"

namespace subdevsim {

class Subdev;

inline constexpr u32 max_virtual_channel = 15;
inline constexpr u32 csi2_embedded_data = 0x12;
inline constexpr u32 csi2_user_data = 0x30;

struct FrameDescriptor {
    u32 virtual_channel;
    u32 data_type;

    auto operator<=>(const FrameDescriptor&) const = default;
};

u32 csi2_data_type(u32 code);
// Nothing unless the stream leaves the sub-device on a CSI-2 link.
std::optional<FrameDescriptor> frame_descriptor(const Subdev& subdev, Stream at);
std::string to_string(FrameDescriptor descriptor);

}  // namespace subdevsim
