#include "drivers/core/video/buffer_memory.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statfs.h>

#include <fstream>

#include "drivers/base/refusal.hpp"
#include "drivers/core/call/host.hpp"

namespace subdevsim {
namespace {

constexpr size_t largest_import = size_t{1} << 32;

// These tests never call into a file system, which could be a client's own and never answer.
bool is_sealed_memfd(int fd) {
    const int seals = fcntl(fd, F_GET_SEALS);
    struct statfs system{};
    return seals >= 0 && seals & F_SEAL_SHRINK && fstatfs(fd, &system) == 0 &&
           system.f_type == TMPFS_MAGIC;
}

bool is_dma_buf(int fd) {
    std::ifstream info(fmt::format("/proc/self/fdinfo/{}", fd));
    for (std::string line; std::getline(info, line);)
        if (line.starts_with("exp_name:")) return true;
    return false;
}

}  // namespace

BufferMemory::BufferMemory(UniqueFd fd, size_t size, bool writable, Charge charge)
    : file_(std::make_shared<MemoryFile>(std::move(fd), std::move(charge))),
      mapping_(GuardedMapping::of_file(file_->fd(), size, writable)) {
    if (!mapping_)
        refuse(errno == ENOMEM ? ENOMEM : EINVAL, "cannot map the buffer: {}",
               std::generic_category().message(errno));
}

BufferMemory::~BufferMemory() {
    mapping_ = {};
    if (keeper_)
        keeper_->guarded("keeping a buffer", [this] { keeper_->orphaned_buffers().add(file_); });
}

std::shared_ptr<BufferMemory> BufferMemory::allocate(size_t size, Charge charge) {
    const std::string action = "cannot allocate a buffer";
    UniqueFd fd(checked(memfd_create("subdevsim-buffer", MFD_CLOEXEC | MFD_ALLOW_SEALING), action));
    checked(ftruncate(fd.get(), static_cast<off_t>(in_whole_pages(size))), action);
    checked(fcntl(fd.get(), F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL), action);
    return std::make_shared<BufferMemory>(std::move(fd), size, true, std::move(charge));
}

bool BufferMemory::can_import(int fd) {
    return is_sealed_memfd(fd) || is_dma_buf(fd);
}

std::shared_ptr<BufferMemory> BufferMemory::import(int fd, bool writable,
                                                   const std::shared_ptr<BufferMemory>& known) {
    struct stat status{};
    if (!can_import(fd) || fstat(fd, &status) != 0) refuse(EINVAL, "the descriptor is no dma-buf");
    const std::pair identity{status.st_dev, status.st_ino};
    if (known && known->identity_ == identity) return known;

    const auto size = static_cast<size_t>(status.st_size);
    if (size > largest_import) refuse(ENOMEM, "the dma-buf is larger than 4 GiB");
    auto memory =
        std::make_shared<BufferMemory>(UniqueFd(fcntl(fd, F_DUPFD_CLOEXEC, 0)), size, writable);
    memory->identity_ = identity;
    return memory;
}

const std::shared_ptr<MemoryFile>& BufferMemory::file_to_map(Host& host) {
    keeper_ = &host;
    return file_;
}

}  // namespace subdevsim
