#include <sys/un.h>

#include "daemon/daemon.hpp"
#include "daemon/socket/socket_server.hpp"
#include "tools/commands.hpp"
#include "tools/process.hpp"

namespace subdevsim {
namespace {

// With CUSE the nodes work without a socket, so a second daemon goes on without the default one.
std::string default_socket(bool needed) {
    std::error_code ignored;
    std::filesystem::create_directory(std::filesystem::path(system_socket).parent_path(), ignored);
    if (needed || !connect_to_daemon(system_socket)) return system_socket;
    fmt::print(stderr, "subdevsim: another daemon has {}; use --socket to give this one its own\n",
               system_socket);
    return {};
}

// systemd's protocol is one datagram, which is not worth loading libsystemd at each `run` for.
void notify_ready() {
    const char* path = getenv("NOTIFY_SOCKET");
    if (!path) return;
    sockaddr_un address{AF_UNIX, {}};
    copy_text(address.sun_path, path);
    const auto size =
        static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + strlen(address.sun_path));
    if (*path == '@') address.sun_path[0] = '\0';
    const UniqueFd fd(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
    constexpr std::string_view message = "READY=1";
    sendto(fd.get(), message.data(), message.size(), 0, reinterpret_cast<sockaddr*>(&address),
           size);
}

}  // namespace

int serve_command(DaemonOptions options) {
    const SignalQueue signals({SIGTERM, SIGINT, SIGHUP});
    raise_descriptor_limit();
    if (!options.group.empty()) umask(022);  // or its members could not read the device tree
    if (options.socket.empty()) options.socket = default_socket(!options.cuse);

    Daemon daemon(options);
    const auto stopper = signals.deliver(daemon.loop(), [&](const auto&) { daemon.loop().stop(); });
    for (const Node* node : daemon.machine().nodes())
        fmt::print("{}\t{}\n", node->path(), quote(node->label()));
    fmt::print("ready\n");
    std::fflush(stdout);
    notify_ready();
    daemon.loop().run();
    return 0;
}

}  // namespace subdevsim
