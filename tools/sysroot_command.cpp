#include "tools/sysroot_command.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "drivers/base/text.hpp"
#include "drivers/base/unique_fd.hpp"

namespace subdevsim {
namespace {

namespace fs = std::filesystem;
using preload::Emulation;
using preload::Path;
using preload::ProgramFile;
using preload::RootView;

std::string checked_root(const std::string& folder) {
    std::error_code error;
    std::string root = fs::canonical(folder, error);
    if (!error && !fs::is_directory(root)) error = make_error_code(std::errc::not_a_directory);
    if (error)
        throw std::runtime_error(
            fmt::format("cannot use {} as a root: {}", quote(folder), error.message()));
    if (root == "/" || root.size() > 512)
        throw std::runtime_error(
            fmt::format("cannot use {} as a root: {}", quote(folder),
                        root == "/" ? "it is the host's" : "its path is too long"));
    return root;
}

std::string find_emulator() {
    std::string found;
    for (const char* name : {"qemu-aarch64", "qemu-aarch64-static"})
        if (preload::search_path(name, [&](const char* path) {
                found = path;
                return access(path, X_OK) == 0;
            }))
            return fs::absolute(found);
    throw std::runtime_error(
        "--sysroot needs qemu-aarch64, which is not in PATH; install the package qemu-user");
}

}  // namespace

Sysroot::Sysroot(const std::string& folder, const fs::path& arm64_library,
                 const fs::path& native_library)
    : root_(checked_root(folder)), entries_{root_, find_emulator(), arm64_library, native_library} {
    for (size_t i = 0; i < entries_.size(); ++i) entries_[i].insert(0, Emulation::prefixes[i]);
}

// The host's program of the same name would be a surprise, so it does not count.
std::string Sysroot::find_command(const std::string& name) const {
    const RootView view(root_);
    Path real;
    const auto is_in_root = [&](const char* path) {
        return *path == '/' && view.find_in_root(path, true, real);
    };
    if (name.find('/') == std::string::npos)
        return !name.empty() && preload::search_path(name, is_in_root) ? real.c_str() : "";
    if (is_in_root(name.c_str())) return real.c_str();
    const bool is_hosts = RootView::is_system_path(name) && !name.starts_with(root_) &&
                          ProgramFile(name.c_str()).kind() == ProgramFile::Kind::other_machine;
    return is_hosts ? "" : name;
}

std::string Sysroot::explain(const std::string& program, int error) const {
    if (error != ENOENT) return std::strerror(error);
    const ProgramFile file(program.c_str());
    if (!*file.interpreter()) return "there is no such program in " + quote(root_);
    return fmt::format("it needs {}, which is not in {}{}", quote(file.interpreter()), quote(root_),
                       file.kind() == ProgramFile::Kind::arm64
                           ? "; unpack the package libc6 for arm64 there"
                           : "");
}

Sysroot::Failure Sysroot::exec(char* const* arguments) const {
    Emulation emulation{};
    for (size_t i = 0; i < entries_.size(); ++i) emulation.entries[i] = entries_[i].c_str();
    // Past any library of an outer `run`, which would launch the emulator in its own way.
    const auto start = [](const char* path, char* const* words, char* const* variables) {
        preload::kernel(SYS_execve, path, words, variables);
        return errno;
    };
    const preload::Launcher launcher{emulation, true, preload::Start(start)};
    const std::string program = find_command(arguments[0]);
    const int error = launcher.search_and_run(program.c_str(), arguments, environ, true);
    return {error, explain(program, error)};
}

}  // namespace subdevsim
