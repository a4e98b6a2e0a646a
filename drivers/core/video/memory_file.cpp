// Each descriptor that a client gets is an open file of its own, with a lock on one byte. A mapping
// keeps its file open, so the lock lasts exactly as long as the client can reach the memory.
#include "drivers/core/video/memory_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>

namespace subdevsim {
namespace {

// A mapping locks the byte that its file's id names, and ids start at 1.
constexpr off_t export_byte = 0;
constexpr off_t all_further_bytes = 0;

}  // namespace

UniqueFd MemoryFile::open_for_export(int access_mode) const {
    return open_locked(access_mode == O_RDONLY ? O_RDONLY : O_RDWR, export_byte);
}

UniqueFd MemoryFile::open_for_mapping(u64 file_id) const {
    return open_locked(O_RDWR, static_cast<off_t>(file_id));
}

bool MemoryFile::is_shared() const {
    return is_locked(export_byte, all_further_bytes);
}

bool MemoryFile::is_mapped() const {
    return is_locked(export_byte + 1, all_further_bytes);
}

bool MemoryFile::is_mapped_through(u64 file_id) const {
    return is_locked(static_cast<off_t>(file_id), 1);
}

UniqueFd MemoryFile::open_locked(int mode, off_t byte) const {
    const std::string path = fmt::format("/proc/self/fd/{}", fd());
    UniqueFd copy(checked(open(path.c_str(), mode | O_CLOEXEC), "cannot share a buffer"));
    struct flock lock{F_RDLCK, SEEK_SET, byte, 1, 0};
    fcntl(copy.get(), F_OFD_SETLK, &lock);
    return copy;
}

bool MemoryFile::is_locked(off_t first_byte, off_t length) const {
    struct flock lock{F_WRLCK, SEEK_SET, first_byte, length, 0};
    return fcntl(fd(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

}  // namespace subdevsim
