#pragma once

#include "tests/support/files.hpp"
#include "tests/support/media_node.hpp"
#include "tests/support/process.hpp"
#include "tests/support/subdev_node.hpp"

namespace subdevsim::test {

// What SUBDEVSIM_TEST_FRONT_END says. If it is neither of these, this process is preloaded.
bool on_cuse();
bool on_syscalls();

// A fresh daemon for one test case, which has to exit with 0 at the end.
class Rig {
public:
    struct Listed {
        std::string path;
        std::string name;  // the entity's, or the board's for a media node
    };

    // A board is a built-in name, a path, or YAML of more than one line.
    explicit Rig(const std::string& board) : Rig(Words{board}) {}
    explicit Rig(const Words& boards, const Words& flags = {}, const Words& environment = {});
    ~Rig();

    const std::vector<Listed>& nodes() const { return nodes_; }
    const std::string& socket() const { return socket_; }
    Process& daemon() { return *daemon_; }

    std::string path(const std::string& entity, size_t board = 0) const;
    std::string media_path(size_t board = 0) const;
    MediaNode media(size_t board = 0) const { return MediaNode(media_path(board)); }
    // A new open file, which has declared every client capability.
    SubdevNode subdev(const std::string& entity, u32 which = ACTIVE, size_t board = 0) const;

    // Runs a command such as `status` or `fault add` on this daemon.
    Outcome attempt(const Words& command) const;
    // The same, but it has to succeed. Returns the output.
    std::string tell(const Words& command) const;

    void stop();
    void kill();

private:
    TempFolder folder_;
    std::string socket_;
    std::optional<Process> daemon_;
    std::vector<Listed> nodes_;
    std::vector<size_t> media_nodes_;
};

// The number of the character device at this path.
dev_t device_number(const std::string& path);

}  // namespace subdevsim::test
