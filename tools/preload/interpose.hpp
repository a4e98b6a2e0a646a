// The means to stand in for libc's functions.
#pragma once

#include <dlfcn.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>

#include "uapi/types.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses)

// Defines the symbol `name`. Its C++ name differs, which frees it from the attributes and
// redirections that libc's headers put on the original.
#define INTERPOSE(result, name, parameters)                                                  \
    DECLARE_INTERPOSED(result, name, parameters);                                            \
    [[gnu::section("next_symbols")]] constinit ::subdevsim::preload::NextSymbol next_##name{ \
        #name};                                                                              \
    result interposed_##name parameters
#define DECLARE_INTERPOSED(result, name, parameters)         \
    extern "C" ::subdevsim::preload::NextSymbol next_##name; \
    extern "C" [[gnu::visibility("default")]] result interposed_##name parameters __asm__(#name)

// On 64-bit Linux, open64 and its kin are other names for the same function.
#define INTERPOSE_ALIAS(other, name)  \
    extern "C"                        \
        [[gnu::visibility("default"), \
          gnu::alias(#name)]] decltype(interposed_##name) interposed_##other __asm__(#other)

// The function that we stand in for: libc's, or that of the next preloaded library.
#define NEXT(name) (reinterpret_cast<decltype(&interposed_##name)>(next_##name.get()))

// NOLINTEND(bugprone-macro-parentheses)

namespace subdevsim::preload {

// A function of the libraries after ours. INTERPOSE puts one for each name into a section.
struct alignas(16) NextSymbol {
    const char* name;
    std::atomic<void*> address = nullptr;

    void* get() {
        void* symbol = address.load(std::memory_order_relaxed);
        if (!symbol) {
            symbol = dlsym(RTLD_NEXT, name);
            address.store(symbol, std::memory_order_relaxed);
        }
        return symbol;
    }
};

inline constinit NextSymbol plain_syscall{"syscall"};

// A system call of our own, which no library sees and at which no thread is cancelled.
// syscall() reads each argument as a long, and the upper half of an int on the stack is anything.
template <class... Args>
long kernel(long number, Args... args) {
    return reinterpret_cast<long (*)(long, ...)>(plain_syscall.get())(number, long(args)...);
}

inline int fail(int error) {
    errno = error;
    return -1;
}

// Our own look-ups must not show in the errno of a call that succeeds.
class KeepErrno {
public:
    KeepErrno() = default;
    KeepErrno(const KeepErrno&) = delete;
    KeepErrno& operator=(const KeepErrno&) = delete;
    ~KeepErrno() { errno = saved_; }

private:
    int saved_ = errno;
};

inline void close_quietly(int fd) {
    const KeepErrno keep;
    if (fd >= 0) kernel(SYS_close, fd);
}

}  // namespace subdevsim::preload
