// The product outside the build folder.
#pragma once

#include "tests/support/files.hpp"
#include "tests/support/process.hpp"

namespace subdevsim::test {

// Installs below `root` as a packager does, so that even an absolute destination stays inside it.
inline void install_below(const std::string& root) {
    const mode_t mask = umask(022);
    // Naming the one component spares install_manifest.txt, which may list a real installation.
    output_of({TEST_CMAKE, "--install", TEST_BUILD_DIR, "--component", "Unspecified"},
              {{"DESTDIR=" + root}});
    umask(mask);
}

// The build folder may be closed to other users. Returns the path of a command that is not.
inline std::string copy_for_everyone(const TempFolder& folder) {
    const fs::path command = folder / TEST_COMMAND_FILE;
    fs::create_directories(command.parent_path());
    fs::create_directories(helpers_of(command));
    fs::copy_file(subdevsim_path, command);
    fs::copy(helpers_of(subdevsim_path), helpers_of(command));
    output_of({"chmod", "-R", "a+rX", folder.path()});
    return command;
}

}  // namespace subdevsim::test
