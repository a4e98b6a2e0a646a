#include "tools/preload/dma_heap.hpp"

#include <linux/dma-heap.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>

#include <algorithm>

#include "tools/preload/checked_copy.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/path.hpp"

namespace subdevsim::preload {
namespace {

// A memfd takes its pages only when they are touched, but a heap takes them at once.
bool fits_in_memory(u64 size) {
    struct sysinfo machine{};
    return kernel(SYS_sysinfo, &machine) == 0 && size / machine.mem_unit < machine.totalram;
}

int allocate(u64 size, u32 flags) {
    if (!fits_in_memory(size)) return fail(ENOMEM);
    const auto memfd =
        static_cast<int>(kernel(SYS_memfd_create, "dmabuf", MFD_CLOEXEC | MFD_ALLOW_SEALING));
    if (memfd < 0) return -1;
    if (kernel(SYS_ftruncate, memfd, size) != 0 ||
        kernel(SYS_fcntl, memfd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0) {
        close_quietly(memfd);
        return fail(ENOMEM);
    }
    // Only a new open file can have the access mode that was asked for.
    Path path;
    (path += "/proc/thread-self/fd/") += static_cast<u64>(memfd);
    const auto fd = static_cast<int>(kernel(SYS_openat, AT_FDCWD, path.c_str(), flags));
    close_quietly(memfd);
    return fd;
}

}  // namespace

// The kernel looks only at the request's number, and takes the argument at any size.
int dma_heap_ioctl(u32 request, void* argument) {
    if (_IOC_NR(request) != _IOC_NR(DMA_HEAP_IOCTL_ALLOC)) return fail(EINVAL);
    dma_heap_allocation_data data{};
    const size_t size = std::min<size_t>(_IOC_SIZE(request), sizeof data);
    if (request & IOC_IN && !checked_copy(&data, argument, size)) return fail(EFAULT);

    const auto page = static_cast<u64>(getpagesize());
    const u64 length = (data.len + page - 1) / page * page;
    if (data.fd != 0 || data.fd_flags & ~u32{O_CLOEXEC | O_ACCMODE} || data.heap_flags != 0 ||
        length == 0)
        return fail(EINVAL);
    const int fd = allocate(length, data.fd_flags);
    if (fd < 0) return -1;
    forget(fd);
    data.fd = static_cast<u32>(fd);
    if (request & IOC_OUT && !checked_copy(argument, &data, size)) {
        close_quietly(fd);
        return fail(EFAULT);
    }
    return 0;
}

}  // namespace subdevsim::preload
