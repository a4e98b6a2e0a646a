#include "tools/preload/calls.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sysmacros.h>

#include <cstdarg>
#include <cstring>

#include "tools/preload/channel.hpp"
#include "tools/preload/checked_copy.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/dma_heap.hpp"
#include "tools/preload/emulation.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/streams.hpp"
#include "tools/preload/udmabuf.hpp"

namespace subdevsim::preload {
namespace {

// No node sends SIGIO.
int refuse_signals(const void* argument) {
    int wanted = 0;
    if (!checked_copy(&wanted, argument, sizeof wanted)) return -1;
    return wanted ? fail(ENOTTY) : 0;
}

int node_ioctl(int fd, const NodeFile& file, u32 request, void* argument) {
    if (request == FIOASYNC) return refuse_signals(argument);
    const iovec memory{argument, _IOC_SIZE(request)};
    const Reply reply = ask_daemon(
        {wire::header_for(wire::Ioctl{request, reinterpret_cast<u64>(argument), file.key}), fd,
         _IOC_DIR(request) & _IOC_WRITE ? memory : iovec{},
         _IOC_DIR(request) & _IOC_READ ? memory : iovec{}});
    if (reply.error) {
        close_quietly(reply.fd);
        return fail(reply.error);
    }
    if (reply.fd >= 0) {  // the kernel has just written the argument, so it is there
        const auto handed_out = reply.fields.as<wire::HandedOut>();
        if (!handed_out.close_on_exec) kernel(SYS_fcntl, reply.fd, F_SETFD, 0);
        std::memcpy(static_cast<char*>(argument) + handed_out.argument_offset, &reply.fd,
                    sizeof reply.fd);
    }
    return 0;
}

}  // namespace

bool is_handled_by_vfs(u32 request) {
    return request == FIONBIO || request == FIOCLEX || request == FIONCLEX;
}

int memory_behind(int fd, size_t length, int protection, int flags, off_t offset) {
    if (length == 0 || offset % getpagesize() != 0) return fail(EINVAL);
    if (!allows(fd, flags & MAP_SHARED && protection & PROT_WRITE ? O_RDWR : O_RDONLY))
        return fail(EACCES);
    const wire::Map map{static_cast<u64>(offset), length, protection, flags};
    const Reply reply = ask_daemon({wire::header_for(map), fd});
    return reply.error ? fail(reply.error) : reply.fd;
}

int open_node(dev_t rdev, int flags) {
    const Reply reply = ask_daemon({wire::header_for(wire::Open{rdev, static_cast<u32>(flags)})});
    if (reply.error) return fail(reply.error);
    if (!(flags & O_CLOEXEC)) kernel(SYS_fcntl, reply.fd, F_SETFD, 0);
    forget(reply.fd);
    serve_streams();
    return reply.fd;
}

INTERPOSE(int, ioctl, (int fd, unsigned long request, ...)) {
    va_list rest;
    va_start(rest, request);
    void* argument = va_arg(rest, void*);
    va_end(rest);
    // The kernel takes 32 bits; many programs pass a sign-extended int.
    const auto number = static_cast<u32>(request);
    if (const auto file = is_handled_by_vfs(number) ? std::nullopt : identify(fd)) {
        if (major(file->rdev) == wire::udmabuf_major) return udmabuf_ioctl(number, argument);
        if (major(file->rdev) == wire::dma_heap_major) return dma_heap_ioctl(number, argument);
        return node_ioctl(fd, *file, number, argument);
    }
    const int result = NEXT(ioctl)(fd, request, argument);
    // QEMU says ENOSYS of the ioctls that it does not know.
    return result < 0 && (errno == ENOTTY || (errno == ENOSYS && is_emulated()))
               ? dma_buf_ioctl(fd, number, argument)
               : result;
}

INTERPOSE(void*, mmap,
          (void* address, size_t length, int protection, int flags, int fd, off_t offset)) {
    if (flags & MAP_ANONYMOUS || !is_node(fd))
        return NEXT(mmap)(address, length, protection, flags, fd, offset);
    const int memory = memory_behind(fd, length, protection, flags, offset);
    if (memory < 0) return MAP_FAILED;
    void* mapping = NEXT(mmap)(address, length, protection, flags, memory, 0);
    close_quietly(memory);
    return mapping;
}
INTERPOSE_ALIAS(mmap64, mmap);

}  // namespace subdevsim::preload
