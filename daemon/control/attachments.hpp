#pragma once

#include <string>
#include <vector>

#include "daemon/loop/client_descriptors.hpp"
#include "drivers/scene/footage/footage.hpp"

namespace subdevsim {

// The files that a client has opened for its next command. They may be of any kind, so none is
// read or closed on the engine's thread.
class Attachments {
public:
    explicit Attachments(pid_t client) : client_(client) {}
    // `other` is then ready for the next command's files.
    Attachments(Attachments&& other) noexcept;
    ~Attachments();

    // `fd` is empty if the daemon had no room for it.
    void add(std::string name, UniqueFd fd);
    // Throws unless all have arrived, and are open for reading.
    std::vector<FootageFile> take();

private:
    pid_t client_;
    std::vector<FootageFile> files_;
    bool has_lost_some_ = false;
};

}  // namespace subdevsim
