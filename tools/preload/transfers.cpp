// read, write and their kin. The kernel's nodes have a plain read and write, which ignore the
// position, and nothing for splice.
#include "tools/preload/transfers.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <sys/uio.h>

#include <algorithm>
#include <climits>
#include <span>

#include "tools/preload/channel.hpp"
#include "tools/preload/checked_copy.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/emulation.hpp"
#include "tools/preload/forward.hpp"
#include "tools/preload/inotify.hpp"

namespace subdevsim::preload {
namespace {

enum Direction { reading = O_RDONLY, writing = O_WRONLY };

ssize_t transfer(int fd, Direction direction, iovec memory) {
    if (direction == writing) return fail(EINVAL);
    const wire::Read read{reinterpret_cast<u64>(memory.iov_base), memory.iov_len};
    const Reply reply = ask_daemon({wire::header_for(read), fd});
    return reply.error ? fail(reply.error)
                       : static_cast<ssize_t>(reply.fields.as<wire::Length>().bytes);
}

ssize_t transfer_at(int fd, Direction direction, const void* buffer, size_t size, off_t offset) {
    pthread_testcancel();
    if (offset < 0) return fail(EINVAL);
    if (!allows(fd, direction)) return fail(EBADF);
    if (size > SSIZE_MAX) return fail(EFAULT);
    if (size > static_cast<size_t>(SSIZE_MAX - offset)) return fail(EINVAL);
    return transfer(fd, direction, {const_cast<void*>(buffer), size});
}

// The node's socket is always at its end, so reading it does no more than check the vector.
bool is_valid_vector(int fd, Direction direction, const iovec* parts, int count) {
    if (kernel(SYS_readv, fd, parts, count) >= 0) return true;
    // QEMU would also want the parts to be writable.
    if (errno == EFAULT)
        return direction == writing && is_emulated() &&
               !emulator_cannot_read({const_cast<iovec*>(parts), sizeof *parts});
    return errno != EINVAL;
}

ssize_t transfer_vector(int fd, Direction direction, const iovec* parts, int count, off_t offset,
                        int flags) {
    pthread_testcancel();
    if (offset < 0) return fail(EINVAL);
    if (!allows(fd, direction)) return fail(EBADF);
    if (!is_valid_vector(fd, direction, parts, count)) return -1;
    const std::span vector(parts, static_cast<size_t>(count));
    if (std::ranges::all_of(vector, [](const iovec& part) { return part.iov_len == 0; })) return 0;
    if (flags & ~RWF_HIPRI) return fail(EOPNOTSUPP);

    ssize_t total = 0;
    for (const iovec& part : vector) {
        if (part.iov_len == 0 && &part != parts) continue;
        const ssize_t size = transfer(fd, direction, part);
        if (size < 0) return total > 0 ? total : -1;
        total += size;
        if (static_cast<size_t>(size) != part.iov_len) break;
    }
    return total;
}

// To preadv2 and pwritev2, -1 is the file's position.
off_t or_position(off_t offset) {
    return offset == -1 ? 0 : offset;
}

bool may_splice(int in, int out) {
    return allows(in, O_RDONLY) && allows(out, O_WRONLY);
}

// Whether sendfile would end before it gets to the node.
bool sends_nothing(int out, int in, const off_t* offset, size_t size) {
    struct stat status{};
    if (is_node(in))
        return size == 0 && kernel(SYS_fstat, out, &status) == 0 && S_ISFIFO(status.st_mode);
    if (kernel(SYS_fcntl, out, F_GETFL) & O_APPEND) return false;
    off_t position = kernel(SYS_lseek, in, 0, SEEK_CUR);
    if (position < 0 || (offset && !checked_copy(&position, offset, sizeof position))) return false;
    char byte = 0;
    return size == 0 || kernel(SYS_pread64, in, &byte, 1, position) == 0;
}

}  // namespace

INTERPOSE(ssize_t, read, (int fd, void* buffer, size_t size)) {
    if (is_node(fd)) return transfer_at(fd, reading, buffer, size, 0);
    return watches_tree(fd) ? read_inotify(fd, buffer, size) : NEXT(read)(fd, buffer, size);
}
INTERPOSE_ALIAS(__read, read);

INTERPOSE(ssize_t, write, (int fd, const void* buffer, size_t size)) {
    return is_node(fd) ? transfer_at(fd, writing, buffer, size, 0) : NEXT(write)(fd, buffer, size);
}
INTERPOSE_ALIAS(__write, write);

INTERPOSE(ssize_t, __read_chk, (int fd, void* buffer, size_t size, size_t capacity)) {
    if (size <= capacity) return interposed_read(fd, buffer, size);
    return NEXT(__read_chk)(fd, buffer, size, capacity);
}

INTERPOSE(ssize_t, pread, (int fd, void* buffer, size_t size, off_t offset)) {
    if (!is_node(fd)) return NEXT(pread)(fd, buffer, size, offset);
    return transfer_at(fd, reading, buffer, size, offset);
}
INTERPOSE_ALIAS(pread64, pread);
INTERPOSE_ALIAS(__pread64, pread);

INTERPOSE(ssize_t, __pread_chk,
          (int fd, void* buffer, size_t size, off_t offset, size_t capacity)) {
    if (size <= capacity) return interposed_pread(fd, buffer, size, offset);
    return NEXT(__pread_chk)(fd, buffer, size, offset, capacity);
}
INTERPOSE_ALIAS(__pread64_chk, __pread_chk);

INTERPOSE(ssize_t, pwrite, (int fd, const void* buffer, size_t size, off_t offset)) {
    if (!is_node(fd)) return NEXT(pwrite)(fd, buffer, size, offset);
    return transfer_at(fd, writing, buffer, size, offset);
}
INTERPOSE_ALIAS(pwrite64, pwrite);
INTERPOSE_ALIAS(__pwrite64, pwrite);

INTERPOSE(ssize_t, readv, (int fd, const iovec* parts, int count)) {
    if (!is_node(fd)) return NEXT(readv)(fd, parts, count);
    return transfer_vector(fd, reading, parts, count, 0, 0);
}

INTERPOSE(ssize_t, writev, (int fd, const iovec* parts, int count)) {
    if (!is_node(fd)) return NEXT(writev)(fd, parts, count);
    return transfer_vector(fd, writing, parts, count, 0, 0);
}

INTERPOSE(ssize_t, preadv, (int fd, const iovec* parts, int count, off_t offset)) {
    if (!is_node(fd)) return NEXT(preadv)(fd, parts, count, offset);
    return transfer_vector(fd, reading, parts, count, offset, 0);
}
INTERPOSE_ALIAS(preadv64, preadv);

INTERPOSE(ssize_t, pwritev, (int fd, const iovec* parts, int count, off_t offset)) {
    if (!is_node(fd)) return NEXT(pwritev)(fd, parts, count, offset);
    return transfer_vector(fd, writing, parts, count, offset, 0);
}
INTERPOSE_ALIAS(pwritev64, pwritev);

INTERPOSE(ssize_t, preadv2, (int fd, const iovec* parts, int count, off_t offset, int flags)) {
    if (!is_node(fd)) return NEXT(preadv2)(fd, parts, count, offset, flags);
    return transfer_vector(fd, reading, parts, count, or_position(offset), flags);
}
INTERPOSE_ALIAS(preadv64v2, preadv2);

INTERPOSE(ssize_t, pwritev2, (int fd, const iovec* parts, int count, off_t offset, int flags)) {
    if (!is_node(fd)) return NEXT(pwritev2)(fd, parts, count, offset, flags);
    return transfer_vector(fd, writing, parts, count, or_position(offset), flags);
}
INTERPOSE_ALIAS(pwritev64v2, pwritev2);

INTERPOSE(ssize_t, sendfile, (int out, int in, off_t* offset, size_t size)) {
    if (!is_node(in) && !is_node(out)) return NEXT(sendfile)(out, in, offset, size);
    if (!may_splice(in, out)) return fail(EBADF);
    return sends_nothing(out, in, offset, size) ? 0 : fail(EINVAL);
}
INTERPOSE_ALIAS(sendfile64, sendfile);

INTERPOSE(ssize_t, splice,
          (int in, off_t* in_offset, int out, off_t* out_offset, size_t size, unsigned flags)) {
    if (size == 0 || (!is_node(in) && !is_node(out)))
        return NEXT(splice)(in, in_offset, out, out_offset, size, flags);
    return fail(may_splice(in, out) ? EINVAL : EBADF);
}

INTERPOSE(int, fallocate, (int fd, int mode, off_t offset, off_t size)) {
    const int result = NEXT(fallocate)(fd, mode, offset, size);
    return result < 0 && errno == ENODEV && !allows(fd, O_WRONLY) ? fail(EBADF) : result;
}
INTERPOSE_ALIAS(fallocate64, fallocate);

std::optional<long> transfer_syscall(long number, const long* arguments) {
    const auto if_node = [&](auto function) -> std::optional<long> {
        if (!is_node(static_cast<int>(arguments[0]))) return std::nullopt;
        return forward_to(function, arguments);
    };
    switch (number) {
    case SYS_read:
        if (watches_tree(static_cast<int>(arguments[0])))
            return forward_to(read_inotify, arguments);
        return if_node(interposed_read);
    case SYS_write:
        return if_node(interposed_write);
    case SYS_pread64:
        return if_node(interposed_pread);
    case SYS_pwrite64:
        return if_node(interposed_pwrite);
    case SYS_readv:
        return if_node(interposed_readv);
    case SYS_writev:
        return if_node(interposed_writev);
    case SYS_preadv:
        return if_node(interposed_preadv);
    case SYS_pwritev:
        return if_node(interposed_pwritev);
    case SYS_preadv2:
    case SYS_pwritev2: {
        if (!is_node(static_cast<int>(arguments[0]))) return std::nullopt;
        // The offset comes in two halves, of which a 64-bit kernel ignores the second.
        const long joined[] = {arguments[0], arguments[1], arguments[2], arguments[3],
                               arguments[5]};
        return forward_to(number == SYS_preadv2 ? interposed_preadv2 : interposed_pwritev2, joined);
    }
    case SYS_fallocate:
        return if_node(interposed_fallocate);
    case SYS_sendfile:
        return forward_to(interposed_sendfile, arguments);
    case SYS_splice:
        return forward_to(interposed_splice, arguments);
    default:
        return std::nullopt;
    }
}

}  // namespace subdevsim::preload
