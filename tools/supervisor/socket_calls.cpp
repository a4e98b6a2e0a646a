// The calls of udev monitors, and that of a daemon which is started under the filter.
#include <linux/netlink.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <climits>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/overlay.hpp"
#include "tools/preload/uevents.hpp"
#include "tools/supervisor/sleepers.hpp"
#include "tools/supervisor/system_calls.hpp"

namespace subdevsim::supervisor {
namespace {

// The library puts another socket in the place of our copy, and the caller has to get that one.
Verdict bind_monitor(Trap& trap) {
    const auto address = trap.argument(2) == sizeof(sockaddr_nl)
                             ? trap.load<sockaddr_nl>(trap.argument(1))
                             : std::nullopt;
    if (!address || address->nl_family != AF_NETLINK) return pass;
    const UniqueFd socket = trap.descriptor(trap.int_argument(0));
    if (!socket || !preload::is_uevent_socket(socket.get())) return pass;
    if (bind(socket.get(), reinterpret_cast<const sockaddr*>(&*address), sizeof *address) != 0)
        return -errno;
    return std::min(trap.replace(trap.int_argument(0), socket.get()), 0L);
}

std::atomic<pid_t> daemon_process;

Verdict notice_daemon(Trap& trap) {
    const UniqueFd socket = trap.descriptor(trap.int_argument(0));
    if (socket && preload::is_node(socket.get())) return -ENOTSOCK;
    sockaddr_un address{};
    socklen_t size = sizeof address - 1;
    if (getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size) == 0 &&
        address.sun_family == AF_UNIX && preload::socket_path() == address.sun_path)
        daemon_process = trap.process();
    return pass;
}

bool scatter(const Trap& trap, std::span<const u8> bytes, const std::vector<iovec>& parts) {
    for (const iovec& part : parts) {
        const auto piece = bytes.first(std::min(bytes.size(), part.iov_len));
        if (!trap.write(reinterpret_cast<u64>(part.iov_base), piece)) return false;
        bytes = bytes.subspan(piece.size());
    }
    return true;
}

Verdict receive_event(Trap& trap) {
    const UniqueFd socket = trap.descriptor(trap.int_argument(0));
    if (!socket || !preload::is_monitor(socket.get())) return pass;
    auto theirs = trap.load<msghdr>(trap.argument(1));
    const auto parts =
        theirs && theirs->msg_iovlen <= IOV_MAX
            ? trap.load_array<iovec>(reinterpret_cast<u64>(theirs->msg_iov), theirs->msg_iovlen)
            : std::nullopt;
    if (!theirs || !parts) return pass;

    const auto data = trap.packet_buffer();
    size_t room = 0;
    for (const iovec& part : *parts) room += std::min(part.iov_len, data.size() - room);
    iovec whole{data.data(), room};
    sockaddr_storage sender{};
    alignas(cmsghdr) char control[256]{};
    const socklen_t name_room =
        theirs->msg_name ? std::min<socklen_t>(theirs->msg_namelen, sizeof sender) : 0;
    msghdr ours{name_room ? &sender : nullptr,
                name_room,
                &whole,
                1,
                control,
                std::min(theirs->msg_controllen, sizeof control),
                0};
    may_sleep(trap);
    const long size = outcome_of_sleep(recvmsg(socket.get(), &ours, trap.int_argument(2)));
    if (!preload::is_monitor(socket.get())) trap.replace(trap.int_argument(0), socket.get());
    if (size < 0) return size;

    theirs->msg_namelen = ours.msg_namelen;
    theirs->msg_controllen = ours.msg_controllen;
    theirs->msg_flags = ours.msg_flags;
    const bool stored =
        scatter(trap, data.first(std::min(static_cast<size_t>(size), room)), *parts) &&
        trap.store(reinterpret_cast<u64>(theirs->msg_name), &sender,
                   std::min(name_room, ours.msg_namelen), 0) == 0 &&
        trap.store(reinterpret_cast<u64>(theirs->msg_control), control, ours.msg_controllen, 0) ==
            0;
    return stored ? trap.store(trap.argument(1), &*theirs, sizeof *theirs, size) : -EFAULT;
}

}  // namespace

bool comes_from_daemon(const Trap& trap) {
    return daemon_process != 0 && trap.process() == daemon_process;
}

std::span<const SystemCall> socket_calls() {
    static constexpr SystemCall calls[] = {
        {SYS_bind, bind_monitor, {{2, UINT32_MAX, sizeof(sockaddr_nl)}}},
        {SYS_listen, notice_daemon},
        {SYS_recvmsg, receive_event}};
    return calls;
}

}  // namespace subdevsim::supervisor
