#include "tools/sysroot/obstacle.hpp"

#include <sys/prctl.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>

namespace subdevsim::preload {
namespace {

constexpr int most_interpreters = 5;

// The loader ignores LD_PRELOAD in a program that starts with more rights than its caller has.
bool gains_privileges(const char* path) {
    struct stat status{};
    if (kernel(SYS_newfstatat, AT_FDCWD, path, &status, 0) != 0) return false;
    const long user = kernel(SYS_getuid);
    const bool asks =
        (status.st_mode & S_ISUID && status.st_uid != user) ||
        (status.st_mode & S_ISGID && status.st_gid != kernel(SYS_getgid)) ||
        (user != 0 && kernel(SYS_getxattr, path, "security.capability", nullptr, 0) > 0);
    if (!asks || kernel(SYS_prctl, PR_GET_NO_NEW_PRIVS, 0, 0, 0, 0) == 1) return false;
    struct statfs mount{};
    return kernel(SYS_statfs, path, &mount) != 0 || !(mount.f_flags & ST_NOSUID);
}

Obstacle obstacle_in_binary(const ProgramFile& file, const char* path, Launch launch) {
    const bool is_known = file.kind() != ProgramFile::Kind::unknown;
    if (is_known && !file.is_native() && launch == Launch::by_kernel)
        return file.kind() == ProgramFile::Kind::arm64 ? Obstacle::arm64_program
                                                       : Obstacle::foreign_program;
    if (gains_privileges(path)) return Obstacle::privileged_program;
    if (file.is_go()) return Obstacle::go_program;
    if (file.is_static()) return Obstacle::static_program;
    return strstr(file.interpreter(), "/ld-musl-") ? Obstacle::musl_program : Obstacle::none;
}

}  // namespace

bool find_program(const char* name, Path& path) {
    const KeepErrno keep;
    const auto take = [&](const char* candidate) {
        if (check_executable(candidate) != 0) return false;
        path.assign(candidate);
        return !path.overflowed();
    };
    return strchr(name, '/') ? take(name) : search_path(name, take);
}

Obstacle obstacle_in(Path& program, Launch launch) {
    const KeepErrno keep;
    for (int depth = 0; depth <= most_interpreters; ++depth) {
        const ProgramFile file(program.c_str());
        if (file.kind() != ProgramFile::Kind::script)
            return obstacle_in_binary(file, program.c_str(), launch);
        // "#!/usr/bin/env NAME" is the usual way to name an interpreter.
        if (!std::string_view(file.interpreter()).ends_with("/env") ||
            !find_program(file.argument(), program))
            program.assign(file.interpreter());
    }
    return Obstacle::none;
}

}  // namespace subdevsim::preload
