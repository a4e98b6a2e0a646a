#include <algorithm>
#include <cstring>

#include "daemon/control/scene_spec.hpp"
#include "daemon/socket/message.hpp"
#include "daemon/socket/socket_server.hpp"
#include "tools/commands.hpp"
#include "tools/process.hpp"

namespace subdevsim {
namespace {

// Each instance of the system service has a socket named after its board.
std::string usual_socket() {
    namespace fs = std::filesystem;
    if (const char* inherited = getenv(wire::socket_variable); inherited && *inherited)
        return inherited;
    std::error_code ignored;
    if (fs::exists(system_socket, ignored)) return system_socket;
    std::vector<std::string> sockets;
    for (const auto& entry : fs::directory_iterator(fs::path(system_socket).parent_path(), ignored))
        if (entry.is_socket(ignored)) sockets.push_back(entry.path());
    if (sockets.size() > 1)
        throw std::runtime_error("several daemons run; choose with --socket among " +
                                 join(sockets, ", "));
    return sockets.empty() ? system_socket : sockets.front();
}

bool send_request(int channel, wire::Op op, std::string payload, int fd = -1) {
    if (payload.size() > wire::max_payload) throw std::runtime_error("the command is too long");
    wire::Header header{op};
    iovec parts[] = {{&header, sizeof header}, {payload.data(), payload.size()}};
    return wire::send_packet(sendmsg, channel, parts, fd, 0) >= 0;
}

int ask_daemon(std::string socket, const std::vector<std::string>& words,
               const std::vector<FootageFile>& files) {
    if (socket.empty()) socket = usual_socket();
    const UniqueFd channel = connect_to_daemon(socket);
    if (!channel)
        throw std::runtime_error(fmt::format(
            "cannot reach a daemon at {}: {}; use this command inside `subdevsim run`, or beside "
            "`subdevsim serve`",
            quote(socket), std::strerror(errno)));

    const auto attach = [&](const FootageFile& file) {
        return send_request(channel.get(), wire::Op::attach, file.name, file.fd.get());
    };
    wire::Header header;
    iovec parts[] = {{&header, sizeof header}};
    int fd = -1;
    if (std::ranges::all_of(files, attach) &&
        send_request(channel.get(), wire::Op::command, join(words, {"\0", 1})))
        wire::receive_packet(recvmsg, channel.get(), parts, fd, 0);
    const UniqueFd reply(fd);
    if (!reply)
        throw std::runtime_error("the daemon at " + quote(socket) +
                                 " turned us away; it belongs to another user or release");

    std::string text(header.fields.as<wire::Length>().bytes, '\0');
    checked(pread(reply.get(), text.data(), text.size(), 0), "cannot read the daemon's answer");
    if (header.error) throw std::runtime_error(text);
    fmt::print("{}", text);
    return 0;
}

}  // namespace

int control_command(std::string socket, const std::vector<std::string>& words) {
    return ask_daemon(std::move(socket), words, {});
}

int scene_command(std::string socket, const std::string& spec) {
    raise_descriptor_limit();  // a folder can have many pictures
    return ask_daemon(std::move(socket), {"scene", spec}, SceneSpec(spec).open_files());
}

}  // namespace subdevsim
