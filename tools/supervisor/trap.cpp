#include "tools/supervisor/trap.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/uio.h>

#include <climits>
#include <cstring>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "daemon/socket/wire.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/interpose.hpp"

namespace subdevsim::supervisor {

using preload::kernel;

struct Trap::Thread {
    pid_t process;
    UniqueFd pidfd;
    bool has_own_pidfd;
};

namespace {

constexpr size_t most_known_threads = 256;
constexpr u64 page_size = 4096;
constexpr int pidfd_of_thread = O_EXCL;  // PIDFD_THREAD, since Linux 6.9

std::mutex closed_process_mutex;
std::string closed_process_name;

long listener_ioctl(int listener, unsigned long request, const void* argument) {
    long result = 0;
    do result = kernel(SYS_ioctl, listener, request, argument);
    while (result < 0 && errno == EINTR);
    return outcome(result);
}

}  // namespace

std::string read_proc_file(const std::string& path) {
    const UniqueFd file(
        static_cast<int>(kernel(SYS_openat, AT_FDCWD, path.c_str(), O_RDONLY | O_CLOEXEC)));
    std::string text;
    char part[4096];
    for (long size = 0; (size = kernel(SYS_read, file.get(), part, sizeof part)) > 0;)
        text.append(part, static_cast<size_t>(size));
    return text;
}

u64 proc_field(const std::string& text, const char* label, int base) {
    const size_t at = text.find(std::string("\n") + label);
    return at == std::string::npos
               ? 0
               : std::strtoull(&text[at + 1 + std::strlen(label)], nullptr, base);
}

std::string Trap::proc_text(const std::string& name) const {
    return read_proc_file("/proc/" + std::to_string(thread()) + '/' + name);
}

const Trap::Thread* Trap::find_thread(bool afresh) const {
    if (thread_ && !afresh) return thread_.get();
    static std::mutex mutex;
    static std::unordered_map<pid_t, std::shared_ptr<const Thread>> known;
    const std::lock_guard lock(mutex);
    if (known.size() == most_known_threads) known.clear();
    auto& entry = known[thread()];
    // The number of a thread that has ended may have gone to one of another process. A thread's own
    // pidfd tells that when it is used.
    if (afresh || !entry ||
        (!entry->has_own_pidfd && kernel(SYS_tgkill, entry->process, thread(), 0) != 0 &&
         errno == ESRCH)) {
        const auto process = static_cast<pid_t>(proc_field(proc_text("status"), "Tgid:", 10));
        long pidfd = kernel(SYS_pidfd_open, thread(), pidfd_of_thread);
        const bool is_own = pidfd >= 0;
        if (!is_own) pidfd = kernel(SYS_pidfd_open, process, 0);
        entry = std::make_shared<const Thread>(
            Thread{process, UniqueFd(static_cast<int>(pidfd)), is_own});
    }
    return (thread_ = entry).get();
}

pid_t Trap::process() const {
    return find_thread(false)->process;
}

bool Trap::is_waiting() const {
    return listener_ioctl(listener_, SECCOMP_IOCTL_NOTIF_ID_VALID, &notification_.id) == 0;
}

void Trap::note_failure() const {
    if (errno != EPERM) return;
    const std::lock_guard lock(closed_process_mutex);
    if (!closed_process_name.empty()) return;
    closed_process_name = proc_text("comm");
    if (closed_process_name.ends_with('\n')) closed_process_name.pop_back();
}

std::string Trap::closed_process() {
    const std::lock_guard lock(closed_process_mutex);
    return closed_process_name;
}

bool Trap::read(u64 address, std::span<u8> into) const {
    const iovec ours{into.data(), into.size()};
    const iovec theirs{reinterpret_cast<void*>(address), into.size()};
    const ssize_t size = process_vm_readv(thread(), &ours, 1, &theirs, 1, 0);
    if (size < 0) note_failure();
    return size == std::ssize(into);
}

bool Trap::write(u64 address, std::span<const u8> bytes) const {
    const iovec ours{const_cast<u8*>(bytes.data()), bytes.size()};
    const iovec theirs{reinterpret_cast<void*>(address), bytes.size()};
    return process_vm_writev(thread(), &ours, 1, &theirs, 1, 0) == std::ssize(bytes);
}

long Trap::store(u64 address, const void* bytes, size_t size, long result) const {
    return write(address, {static_cast<const u8*>(bytes), size}) ? result : -EFAULT;
}

std::span<u8> Trap::packet_buffer() const {
    thread_local std::vector<u8> buffer(wire::max_payload);
    return buffer;
}

// A read stops at the end of a page, as the next one may not be there.
std::optional<std::string> Trap::load_text(u64 address) const {
    constexpr u64 usual_length = 256;
    std::string text;
    while (text.size() < PATH_MAX) {
        u8 part[usual_length];
        const u64 at = address + text.size();
        const std::span into(part, std::min(usual_length, page_size - at % page_size));
        if (!read(at, into)) return std::nullopt;
        const auto end = std::ranges::find(into, 0);
        text.append(into.begin(), end);
        if (end != into.end()) return text;
    }
    return std::nullopt;
}

int Trap::copy_descriptor(int number) const {
    if (number < 0) return -1;
    long copy = kernel(SYS_pidfd_getfd, find_thread(false)->pidfd.get(), number, 0);
    if (copy < 0 && errno == ESRCH)
        copy = kernel(SYS_pidfd_getfd, find_thread(true)->pidfd.get(), number, 0);
    if (copy < 0) note_failure();
    preload::forget(static_cast<int>(copy));
    return static_cast<int>(copy);
}

long Trap::add_descriptor(seccomp_notif_addfd request) const {
    request.id = notification_.id;
    return listener_ioctl(listener_, SECCOMP_IOCTL_NOTIF_ADDFD, &request);
}

long Trap::give(int fd, bool close_on_exec) const {
    return add_descriptor({0, 0, static_cast<u32>(fd), 0, close_on_exec ? u32{O_CLOEXEC} : 0});
}

long Trap::replace(int number, int fd) const {
    const u64 flags = proc_field(proc_text("fdinfo/" + std::to_string(number)), "flags:", 8);
    return add_descriptor({0, SECCOMP_ADDFD_FLAG_SETFD, static_cast<u32>(fd),
                           static_cast<u32>(number), static_cast<u32>(flags & O_CLOEXEC)});
}

void Trap::answer(Verdict verdict) {
    if (std::exchange(is_answered_, true)) return;
    seccomp_notif_resp response{notification_.id, 0, 0, 0};
    if (!verdict)
        response.flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE;
    else if (*verdict < 0)
        response.error = static_cast<s32>(*verdict);
    else
        response.val = *verdict;
    listener_ioctl(listener_, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

}  // namespace subdevsim::supervisor
