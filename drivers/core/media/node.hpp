#pragma once

#include <sys/sysmacros.h>
#include <sys/types.h>

#include <memory>
#include <optional>
#include <string>

#include "uapi/v4l2.hpp"

namespace subdevsim {

class Device;
class Entity;
class OpenFile;

enum class NodeKind { media, video, subdev };

inline std::string node_name(NodeKind kind, u32 number) {
    constexpr const char* prefixes[] = {"media", "video", "v4l-subdev"};
    return prefixes[static_cast<int>(kind)] + std::to_string(number);
}

// The kind and number of a name like "video3" or "v4l-subdev0".
std::optional<std::pair<NodeKind, u32>> parse_node_name(std::string_view name);

inline u32 node_major(NodeKind kind) {
    return kind == NodeKind::media ? uapi::media_major : uapi::video_major;
}

// A character device in /dev. The daemon gives it its number and minor.
struct Node {
    Device& device;
    NodeKind kind;
    Entity* entity;  // null for the media node
    u32 interface_id = 0;
    std::optional<u32> wanted_number{};
    u32 number = 0;
    u32 minor = 0;

    std::string name() const { return node_name(kind, number); }
    std::string path() const { return "/dev/" + name(); }
    dev_t rdev() const { return makedev(node_major(kind), minor); }
    // The entity's name, or the board's.
    const std::string& label() const;
    std::shared_ptr<OpenFile> open(pid_t client);
};

}  // namespace subdevsim
