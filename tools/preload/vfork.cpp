#include "tools/preload/vfork.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {
namespace {

// The kernel clears this in each copy of the memory, even if no fork handler runs.
std::atomic<pid_t>* memory_owner;

[[gnu::constructor]] void note_memory_owner() {
    const KeepErrno keep;
    const long page = kernel(SYS_mmap, 0, sizeof *memory_owner, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page == -1) return;
    kernel(SYS_madvise, page, sizeof *memory_owner, MADV_WIPEONFORK);
    memory_owner = reinterpret_cast<std::atomic<pid_t>*>(page);
    *memory_owner = getpid();
    pthread_atfork(nullptr, nullptr, [] { *memory_owner = getpid(); });
}

}  // namespace

bool borrows_memory(pid_t self) {
    if (!memory_owner) return false;
    if (*memory_owner == 0) *memory_owner = self;
    return *memory_owner != self;
}

}  // namespace subdevsim::preload
