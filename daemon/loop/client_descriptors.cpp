#include "daemon/loop/client_descriptors.hpp"

#include <sys/socket.h>

#include <thread>

#include "drivers/core/video/buffer_memory.hpp"

namespace subdevsim {

void close_in_background(UniqueFd fd) {
    if (!fd) return;
    try {
        std::thread([number = fd.release()] { close(number); }).detach();
    } catch (const std::system_error&) {
        return;  // a leak is better than a hang
    }
}

UniqueFd screened(UniqueFd fd) {
    int domain = 0;
    socklen_t size = sizeof domain;
    if (!fd ||
        (getsockopt(fd.get(), SOL_SOCKET, SO_DOMAIN, &domain, &size) == 0 && domain == AF_UNIX) ||
        BufferMemory::can_import(fd.get()))
        return fd;
    close_in_background(std::move(fd));
    return {};
}

}  // namespace subdevsim
