#pragma once

#include <filesystem>

#include "drivers/base/unique_fd.hpp"

namespace subdevsim {

// A private folder that goes away with this process, even if that is killed.
// Make it before starting any thread.
class ScratchFolder {
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
    UniqueFd lifeline_;
    pid_t janitor_;
};

}  // namespace subdevsim
