#include "daemon/loop/access.hpp"

#include <grp.h>
#include <pwd.h>
#include <sys/stat.h>

#include <climits>

#include "drivers/base/text.hpp"
#include "drivers/base/unique_fd.hpp"

namespace subdevsim {
namespace {

std::vector<gid_t> listed_groups(uid_t user) {
    const passwd* entry = getpwuid(user);
    std::vector<gid_t> groups(NGROUPS_MAX);
    int count = NGROUPS_MAX;
    if (!entry || getgrouplist(entry->pw_name, entry->pw_gid, groups.data(), &count) < 0) return {};
    groups.resize(static_cast<size_t>(count));
    return groups;
}

std::vector<gid_t> peer_groups(int socket, uid_t user) {
    std::vector<gid_t> groups(1);
    socklen_t size = sizeof(gid_t);
    while (getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, groups.data(), &size) != 0) {
        if (errno != ERANGE) return {};
        // qemu-user has room for only one, and does not tell how many there are.
        if (size <= groups.size() * sizeof(gid_t)) return listed_groups(user);
        groups.resize(size / sizeof(gid_t));
    }
    groups.resize(size / sizeof(gid_t));
    return groups;
}

}  // namespace

gid_t Access::find_group(const std::string& name) {
    const ::group* found = getgrnam(name.c_str());
    if (!found) throw std::runtime_error("there is no group " + quote(name));
    return found->gr_gid;
}

Access::Role Access::role_of(int socket, const ucred& peer) const {
    if (peer.uid == geteuid() || (peer.uid == 0 && admits_root)) return Role::administrator;
    const bool member =
        group && (peer.gid == group || std::ranges::count(peer_groups(socket, peer.uid), *group));
    return member ? Role::user : Role::stranger;
}

void Access::apply_to(const std::string& path) const {
    const std::string action = "cannot set the permissions of " + quote(path);
    if (group) checked(lchown(path.c_str(), static_cast<uid_t>(-1), *group), action);
    checked(chmod(path.c_str(), group ? 0660 : 0600), action);
}

}  // namespace subdevsim
