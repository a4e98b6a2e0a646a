#pragma once

#include <sys/socket.h>

#include <optional>
#include <string>

namespace subdevsim {

// Who may use a daemon.
struct Access {
    enum class Role { stranger, user, administrator };

    bool admits_root = true;
    std::optional<gid_t> group{};

    // Throws if there is no such group.
    static gid_t find_group(const std::string& name);
    Role role_of(int socket, const ucred& peer) const;
    // Makes a socket or node usable for those that are admitted.
    void apply_to(const std::string& path) const;
};

}  // namespace subdevsim
