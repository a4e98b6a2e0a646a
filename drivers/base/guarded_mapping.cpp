#include "drivers/base/guarded_mapping.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <utility>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#endif

namespace subdevsim {
namespace {

size_t guard_bytes() {
    return static_cast<size_t>(getpagesize());
}

}  // namespace

size_t in_whole_pages(size_t size) {
    const auto page = static_cast<size_t>(getpagesize());
    return (size + page - 1) / page * page;
}

GuardedMapping::GuardedMapping(size_t size) : size_(size) {
    void* reserved = mmap(nullptr, in_whole_pages(size) + 2 * guard_bytes(), PROT_NONE,
                          MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (reserved != MAP_FAILED) pages_ = static_cast<u8*>(reserved) + guard_bytes();
}

GuardedMapping GuardedMapping::anonymous(size_t size) {
    GuardedMapping mapping(size);
    const size_t length = in_whole_pages(size);
    if (!mapping.pages_ || mprotect(mapping.pages_, length, PROT_READ | PROT_WRITE) != 0) return {};
    madvise(mapping.pages_, length, MADV_HUGEPAGE);  // they take far fewer faults to fill
    mapping.data_ = mapping.pages_ + length - size;
    mapping.set_used(size);
    return mapping;
}

GuardedMapping GuardedMapping::of_file(int fd, size_t size, bool writable) {
    GuardedMapping mapping(size);
    if (!mapping.pages_ || mmap(mapping.pages_, size, PROT_READ | (writable ? PROT_WRITE : 0),
                                MAP_SHARED | MAP_FIXED, fd, 0) == MAP_FAILED)
        return {};
    mapping.data_ = mapping.pages_;
    mapping.set_used(size);
    return mapping;
}

GuardedMapping::~GuardedMapping() {
    if (!pages_) return;
    ASAN_UNPOISON_MEMORY_REGION(pages_, in_whole_pages(size_));
    munmap(pages_ - guard_bytes(), in_whole_pages(size_) + 2 * guard_bytes());
}

void GuardedMapping::set_used(size_t bytes) const {
    ASAN_POISON_MEMORY_REGION(pages_, static_cast<size_t>(data_ - pages_));
    ASAN_UNPOISON_MEMORY_REGION(data_, bytes);
    ASAN_POISON_MEMORY_REGION(data_ + bytes,
                              static_cast<size_t>(pages_ + in_whole_pages(size_) - data_) - bytes);
}

void GuardedMapping::swap(GuardedMapping& other) noexcept {
    std::swap(pages_, other.pages_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
}

}  // namespace subdevsim
