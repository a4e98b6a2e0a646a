#include "daemon/socket/socket_pairs.hpp"

#include <sys/random.h>
#include <sys/un.h>

#include "drivers/base/refusal.hpp"

namespace subdevsim {

std::pair<UniqueFd, UniqueFd> socket_pair() {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        refuse(ENFILE, "the daemon has no descriptors left");
    return {UniqueFd(ends[0]), UniqueFd(ends[1])};
}

u64 random_number() {
    u64 number = 0;
    checked(getrandom(&number, sizeof number, GRND_INSECURE), "cannot get a random number");
    return number;
}

void name_socket(int fd, const std::string& prefix) {
    const std::string name = prefix + fmt::format("{:016x}", random_number());
    sockaddr_un address{AF_UNIX, {}};
    name.copy(address.sun_path, sizeof address.sun_path);
    const auto size = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + name.size());
    checked(bind(fd, reinterpret_cast<sockaddr*>(&address), size), "cannot name a socket");
}

}  // namespace subdevsim
