#include "tests/support/rig.hpp"

#include <iomanip>

namespace subdevsim::test {

namespace {

std::string front_end() {
    const char* value = getenv("SUBDEVSIM_TEST_FRONT_END");
    std::string name = value ? value : "preload";
    if (name != "cuse" && name != "preload" && name != "syscalls")
        throw std::runtime_error("SUBDEVSIM_TEST_FRONT_END is not cuse, preload or syscalls");
    return name;
}

}  // namespace

bool on_cuse() {
    return front_end() == "cuse";
}

bool on_syscalls() {
    return front_end() == "syscalls";
}

Rig::Rig(const Words& boards, const Words& flags, const Words& environment) {
    const char* socket = on_cuse() ? nullptr : getenv("SUBDEVSIM_SOCKET");
    socket_ = socket ? socket : folder_ / "socket";
    Words command{subdevsim_path, "serve", "--socket", socket_};
    if (!on_cuse()) command.emplace_back("--no-cuse");
    for (size_t i = 0; i < boards.size(); ++i) {
        const bool is_yaml = boards[i].find('\n') != std::string::npos;
        command.emplace_back("-b");
        command.push_back(is_yaml ? folder_.write(fmt::format("board{}.yaml", i), boards[i])
                                  : boards[i]);
    }
    daemon_.emplace(command + flags, Launch{Words{"LD_PRELOAD", "SUBDEVSIM_SOCKET"} + environment});
    daemon_->wait_for_output("ready\n");

    std::istringstream listing(daemon_->out());
    for (Listed node; listing >> node.path >> std::quoted(node.name);) {
        if (node.path.starts_with("/dev/media")) media_nodes_.push_back(nodes_.size());
        nodes_.push_back(node);
    }
}

Rig::~Rig() {
    try {
        stop();
    } catch (const std::exception& error) {
        FAIL_CHECK(error.what());
    }
}

void Rig::stop() {
    if (!daemon_) return;
    daemon_->signal(SIGTERM);
    const Outcome daemon = daemon_->wait();
    daemon_.reset();
    CAPTURE(daemon.err);
    CHECK(daemon.status == 0);
}

void Rig::kill() {
    daemon_->signal(SIGKILL);
    CHECK(daemon_->wait().status == -SIGKILL);
    daemon_.reset();
}

Outcome Rig::attempt(const Words& command) const {
    return cli(command + Words{"--socket", socket_});
}

std::string Rig::tell(const Words& command) const {
    return output_of(Words{subdevsim_path} + command + Words{"--socket", socket_});
}

std::string Rig::media_path(size_t board) const {
    return nodes_[media_nodes_.at(board)].path;
}

std::string Rig::path(const std::string& entity, size_t board) const {
    const size_t end = board + 1 < media_nodes_.size() ? media_nodes_[board + 1] : nodes_.size();
    for (size_t i = media_nodes_.at(board) + 1; i < end; ++i)
        if (nodes_[i].name == entity) return nodes_[i].path;
    throw std::runtime_error("the daemon lists no node for " + entity);
}

SubdevNode Rig::subdev(const std::string& entity, u32 which, size_t board) const {
    SubdevNode node(path(entity, board));
    node.which = which;
    node.set_client_caps(all_client_caps);
    return node;
}

dev_t device_number(const std::string& path) {
    struct stat status{};
    checked(stat(path.c_str(), &status), "stat " + path);
    if (!S_ISCHR(status.st_mode)) throw std::runtime_error(path + " is not a character device");
    return status.st_rdev;
}

}  // namespace subdevsim::test
