#pragma once

#include <sys/types.h>

#include <span>

#include "uapi/types.hpp"

namespace subdevsim::preload {

// Another process, whose system call this thread makes for it. The addresses and the descriptors
// that the daemon asks about are then that process's.
class Caller {
public:
    virtual pid_t process() const = 0;
    virtual bool read(u64 address, std::span<u8> into) const = 0;
    virtual bool write(u64 address, std::span<const u8> bytes) const = 0;
    // A copy, which whoever asks has to close; negative if there is none.
    virtual int copy_descriptor(int number) const = 0;
    // Room for the payload of one packet.
    virtual std::span<u8> packet_buffer() const = 0;

protected:
    ~Caller() = default;
};

// Null in a preloaded library, whose calls are its own.
[[gnu::tls_model("initial-exec")]] inline thread_local const Caller* served_caller = nullptr;

}  // namespace subdevsim::preload
