#pragma once

#include <linux/seccomp.h>

#include <algorithm>
#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "drivers/base/unique_fd.hpp"
#include "tools/preload/caller.hpp"

namespace subdevsim::supervisor {

// A call's result, or minus its errno. Nothing lets the kernel carry the call out.
using Verdict = std::optional<long>;
inline constexpr std::nullopt_t pass = std::nullopt;

// The kernel's own codes for a call that a signal has cut short. It then restarts the call, or
// gives EINTR: for the first if the handler lacks SA_RESTART, and for the second if there is one.
inline constexpr long restart_if_asked = -512;
inline constexpr long restart_if_unhandled = -514;

// The result of a libc function as that of a system call.
inline long outcome(long result) {
    return result < 0 ? -errno : result;
}

// A system call that the filter has stopped, and the means to reach the thread that made it.
class Trap final : public preload::Caller {
public:
    Trap(int listener, const seccomp_notif& notification)
        : listener_(listener), notification_(notification) {}

    long number() const { return notification_.data.nr; }
    u64 argument(size_t index) const { return notification_.data.args[index]; }
    int int_argument(size_t index) const { return static_cast<int>(argument(index)); }
    pid_t thread() const { return static_cast<pid_t>(notification_.pid); }
    pid_t process() const override;
    // False once the caller has been killed.
    bool is_waiting() const;

    bool read(u64 address, std::span<u8> into) const override;
    bool write(u64 address, std::span<const u8> bytes) const override;
    std::span<u8> packet_buffer() const override;
    template <class T>
    std::optional<T> load(u64 address) const {
        T value{};
        return read(address, {reinterpret_cast<u8*>(&value), sizeof value}) ? std::optional(value)
                                                                            : std::nullopt;
    }
    template <class T>
    std::optional<std::vector<T>> load_array(u64 address, size_t count) const {
        std::vector<T> values(count);
        if (!read(address, {reinterpret_cast<u8*>(values.data()), count * sizeof(T)}))
            return std::nullopt;
        return values;
    }
    // Nothing if it is unreadable, or longer than a path can be.
    std::optional<std::string> load_text(u64 address) const;
    // Gives `result`, or EFAULT.
    long store(u64 address, const void* bytes, size_t size, long result) const;

    int copy_descriptor(int number) const override;
    UniqueFd descriptor(int number) const { return UniqueFd(copy_descriptor(number)); }
    // The caller's number for a new copy of our descriptor, or minus the errno.
    long give(int fd, bool close_on_exec) const;
    // Puts our descriptor in the place of one of the caller's.
    long replace(int number, int fd) const;
    // The text of /proc/THREAD/NAME.
    std::string proc_text(const std::string& name) const;

    // Only the first answer counts.
    void answer(Verdict verdict);

    // The name of a process that could not be looked into, if there was one.
    static std::string closed_process();

private:
    struct Thread;
    const Thread* find_thread(bool afresh) const;
    long add_descriptor(seccomp_notif_addfd request) const;
    void note_failure() const;

    int listener_;
    seccomp_notif notification_;
    bool is_answered_ = false;
    mutable std::shared_ptr<const Thread> thread_;
};

// The number after a label in a file of /proc, such as "Tgid:"; 0 if there is none.
u64 proc_field(const std::string& text, const char* label, int base);
std::string read_proc_file(const std::string& path);

}  // namespace subdevsim::supervisor
