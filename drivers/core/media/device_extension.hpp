#pragma once

#include "uapi/types.hpp"

namespace subdevsim {

struct Link;
struct Pipeline;

// What a driver adds to a device as a whole. The checks refuse by throwing.
class DeviceExtension {
public:
    virtual ~DeviceExtension() = default;

    // Asked after the core's own checks, before a link is enabled or disabled.
    virtual void check_link_change(const Link& /*link*/) const {}
    virtual void on_link_changed(const Link& /*link*/) {}
    // Asked before a pipeline starts.
    virtual void check_pipeline(const Pipeline& /*pipeline*/) const {}
    virtual void on_file_closed(u64 /*file_id*/) {}
    virtual void on_unplugged() {}
};

}  // namespace subdevsim
