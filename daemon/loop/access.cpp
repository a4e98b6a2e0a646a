#include "daemon/loop/access.hpp"

#include <grp.h>
#include <sys/stat.h>

#include "drivers/base/text.hpp"
#include "drivers/base/unique_fd.hpp"

namespace subdevsim {
namespace {

std::vector<gid_t> peer_groups(int socket) {
    socklen_t size = 0;
    getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, nullptr, &size);
    std::vector<gid_t> groups(size / sizeof(gid_t));
    if (getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, groups.data(), &size) != 0) groups.clear();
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
        group && (peer.gid == group || std::ranges::count(peer_groups(socket), *group));
    return member ? Role::user : Role::stranger;
}

void Access::apply_to(const std::string& path) const {
    const std::string action = "cannot set the permissions of " + quote(path);
    if (group) checked(lchown(path.c_str(), static_cast<uid_t>(-1), *group), action);
    checked(chmod(path.c_str(), group ? 0660 : 0600), action);
}

}  // namespace subdevsim
