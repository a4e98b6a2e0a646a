// What FUSE does not tell about the thread that waits in a call. Valid only while it waits.
#pragma once

#include <linux/ioctl.h>

#include <optional>

#include "drivers/core/call/call.hpp"

namespace subdevsim {

// The current flags of the descriptor that the thread made its call on.
std::optional<int> caller_file_flags(pid_t thread);
// Returns an errno, or 0.
int write_to_caller(pid_t thread, const Store& store);

std::optional<Bytes> read_from_caller(pid_t thread, Range range);
// A copy of one of its descriptors, or none.
UniqueFd caller_descriptor(pid_t thread, int number);
pid_t process_of(pid_t thread);

// Nothing but a call on a CUSE descriptor tells which open file it is. Only the daemon may ask.
inline constexpr u32 probe_request = _IO('V', 255);
inline int probe_answer(u64 file_id) {
    return static_cast<int>(file_id & 0x3fffffff);
}
// The answer for one of the thread's descriptors, or -1 if that is not open on `node`.
int probe_caller_file(pid_t thread, int number, dev_t node);

}  // namespace subdevsim
