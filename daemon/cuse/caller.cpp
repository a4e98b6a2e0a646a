#include "daemon/cuse/caller.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>

#include <fstream>

#include "daemon/loop/client_descriptors.hpp"
#include "drivers/base/text.hpp"

namespace subdevsim {
namespace {

std::optional<s64> first_syscall_argument(pid_t thread) {
    // The thread has sent its request, but may not have gone to sleep yet.
    for (int attempt = 0; attempt < 200; ++attempt) {
        std::ifstream state(fmt::format("/proc/{}/syscall", thread));
        std::string number;
        std::string argument;
        state >> number >> argument;
        if (number != "running") return parse_integer(argument);
        sched_yield();
    }
    return std::nullopt;
}

}  // namespace

std::optional<int> caller_file_flags(pid_t thread) {
    const auto fd = first_syscall_argument(thread);
    if (!fd) return std::nullopt;
    std::ifstream info(fmt::format("/proc/{}/fdinfo/{}", thread, static_cast<u32>(*fd)));
    for (std::string word; info >> word;) {
        int flags = 0;
        if (word == "flags:" && info >> std::oct >> flags) return flags;
    }
    return std::nullopt;
}

int write_to_caller(pid_t thread, const Store& store) {
    const iovec ours{const_cast<u8*>(store.bytes.data()), store.bytes.size()};
    const iovec theirs{reinterpret_cast<void*>(store.address), store.bytes.size()};
    return process_vm_writev(thread, &ours, 1, &theirs, 1, 0) == std::ssize(store.bytes) ? 0
                                                                                         : EFAULT;
}

std::optional<Bytes> read_from_caller(pid_t thread, Range range) {
    Bytes bytes(range.size);
    const iovec ours{bytes.data(), bytes.size()};
    const iovec theirs{reinterpret_cast<void*>(range.address), range.size};
    if (process_vm_readv(thread, &ours, 1, &theirs, 1, 0) != std::ssize(bytes)) return std::nullopt;
    return bytes;
}

UniqueFd caller_descriptor(pid_t thread, int number) {
    const UniqueFd process(static_cast<int>(syscall(SYS_pidfd_open, process_of(thread), 0)));
    return UniqueFd(static_cast<int>(syscall(SYS_pidfd_getfd, process.get(), number, 0)));
}

int probe_caller_file(pid_t thread, int number, dev_t node) {
    UniqueFd fd = caller_descriptor(thread, number);
    struct statx status{};
    if (!fd || statx(fd.get(), "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, STATX_TYPE, &status) != 0 ||
        !S_ISCHR(status.stx_mode) ||
        makedev(status.stx_rdev_major, status.stx_rdev_minor) != node) {
        close_in_background(std::move(fd), process_of(thread));
        return -1;
    }
    return ioctl(fd.get(), probe_request);
}

pid_t process_of(pid_t thread) {
    std::ifstream status(fmt::format("/proc/{}/status", thread));
    for (std::string line; std::getline(status, line);)
        if (line.starts_with("Tgid:"))
            return static_cast<pid_t>(parse_integer(line.substr(5)).value_or(thread));
    return thread;
}

}  // namespace subdevsim
