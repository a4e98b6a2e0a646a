#include "tools/preload/udmabuf.hpp"

#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/udmabuf.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "tools/preload/checked_copy.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/path.hpp"

namespace subdevsim::preload {
namespace {

template <class T>
bool copy_in(T& value, const void* address) {
    return checked_copy(&value, address, sizeof value);
}

// The name shows only in the kernel's debugging files, so it is checked and dropped.
int set_dma_buf_name(const char* name) {
    for (size_t i = 0; i < DMA_BUF_NAME_LEN; ++i) {
        char letter = 0;
        if (!copy_in(letter, name + i)) return fail(EFAULT);
        if (letter == 0) return 0;
    }
    return fail(EINVAL);
}

int create_udmabuf(u32 memfd, u64 offset, u64 size, u32 flags) {
    const auto page = static_cast<u64>(getpagesize());
    if (size == 0 || size % page != 0) return fail(EINVAL);
    const long seals = kernel(SYS_fcntl, memfd, F_GET_SEALS);
    if (seals < 0) return fail(EBADFD);
    struct stat status{};
    kernel(SYS_fstat, memfd, &status);
    // A memfd cannot stand for a part of itself that starts further in.
    if (!(seals & F_SEAL_SHRINK) || seals & F_SEAL_WRITE || offset != 0 ||
        size > static_cast<u64>(status.st_size))
        return fail(EINVAL);
    Path path;
    (path += "/proc/thread-self/fd/") += u64{memfd};
    return static_cast<int>(kernel(SYS_openat, AT_FDCWD, path.c_str(),
                                   O_RDWR | (flags & UDMABUF_FLAGS_CLOEXEC ? O_CLOEXEC : 0)));
}

}  // namespace

int udmabuf_ioctl(u32 request, void* argument) {
    if (request == UDMABUF_CREATE) {
        udmabuf_create create{};
        if (!copy_in(create, argument)) return fail(EFAULT);
        return create_udmabuf(create.memfd, create.offset, create.size, create.flags);
    }
    if (request != UDMABUF_CREATE_LIST) return fail(ENOTTY);
    struct {
        u32 flags, count;
        udmabuf_create_item item;
    } list{};
    if (!copy_in(list, argument)) return fail(EFAULT);
    return list.count == 1
               ? create_udmabuf(list.item.memfd, list.item.offset, list.item.size, list.flags)
               : fail(EINVAL);
}

int dma_buf_ioctl(int fd, u32 request, void* argument) {
    const bool names = request == DMA_BUF_SET_NAME_A || request == DMA_BUF_SET_NAME_B;
    const long seals =
        names || request == DMA_BUF_IOCTL_SYNC ? kernel(SYS_fcntl, fd, F_GET_SEALS) : -1;
    if (seals < 0 || !(seals & F_SEAL_SHRINK)) return fail(ENOTTY);
    if (names) return set_dma_buf_name(static_cast<const char*>(argument));
    dma_buf_sync sync{};
    if (!copy_in(sync, argument)) return fail(EFAULT);
    // Shared memory is coherent, so there is nothing to do but check the flags.
    return sync.flags & ~u64{DMA_BUF_SYNC_VALID_FLAGS_MASK} || !(sync.flags & DMA_BUF_SYNC_RW)
               ? fail(EINVAL)
               : 0;
}

}  // namespace subdevsim::preload
