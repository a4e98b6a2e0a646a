// What `media-ctl -p` says about a device.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "drivers/core/subdev/state.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::dump {

// media-ctl says "unknown" for a code that it has no name for, so the number is lost. This one is
// what Raspberry Pi sensors, the usual case, have for their embedded data.
inline constexpr u32 unknown_code = 0x7002;

struct StreamInfo {
    u32 id = 0;
    Format format{};
    std::string lost_code_name{};  // of a code that Linux 6.12 does not have
    std::optional<Fraction> interval{};
    std::optional<Rect> crop_bounds{}, crop{}, compose_bounds{}, compose{};
};

struct LinkLine {
    Place place;
    bool outgoing;
    std::string remote;
    u32 remote_pad;
    u32 flags;
    size_t remote_entity = 0;  // set by resolve_links(), for outgoing ones
};

struct PadInfo {
    u32 flags = 0;
    std::vector<StreamInfo> streams{};
    std::vector<LinkLine> links{};
    std::map<std::string, std::string> dv{};  // the text after "dv.caps:" and so on, by that word
    bool is_added = false;                    // for a route from inside
};

struct RouteLine {
    Place place;
    Route route;
    bool from_inside = false;  // drafts of the streams API had such routes, with no sink pad
};

struct EntityInfo {
    Place place;
    u32 id = 0;
    std::string name{};
    u32 declared_pads = 0;
    u32 declared_links = 0;
    std::optional<u32> declared_routes{};
    std::optional<u32> function{};
    u32 flags = 0;
    std::string node{};  // its path
    std::vector<RouteLine> routes{};
    std::vector<PadInfo> pads{};
};

using KernelVersion = std::pair<s64, s64>;

struct DeviceDump {
    Place place;
    std::optional<std::string> driver{}, model{}, serial{}, bus_info{};
    u32 hw_revision = 0;
    std::optional<KernelVersion> kernel{};
    std::optional<u32> media_number{};
    bool hides_must_connect = false;  // as media-ctl did while it wrote "Sink", and not "SINK"
    std::vector<EntityInfo> entities{};
};

// Whether the text is a dump rather than a board.
bool looks_like_dump(const std::string& text);
// Finds the devices in a paste. Throws BoardError if one is incomplete.
std::vector<DeviceDump> parse(const std::string& text, const std::string& file_name);
// Works out which entity each link leads to; names alone may not say.
void resolve_links(DeviceDump& device);

}  // namespace subdevsim::dump
