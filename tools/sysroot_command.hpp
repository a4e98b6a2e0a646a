#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "tools/sysroot/launcher.hpp"

namespace subdevsim {

// Starts the command of `run --sysroot`.
class Sysroot {
public:
    // Throws if the folder is no arm64 root, or the emulator is missing.
    Sysroot(const std::string& folder, const std::filesystem::path& arm64_library,
            const std::filesystem::path& native_library);

    const std::string& root() const { return root_; }

    struct Failure {
        int error;
        std::string reason;
    };
    // Returns only if the command cannot be run.
    Failure exec(char* const* arguments) const;

private:
    std::string find_command(const std::string& name) const;
    std::string explain(const std::string& program, int error) const;

    std::string root_;
    std::array<std::string, preload::Emulation::count> entries_;
};

}  // namespace subdevsim
