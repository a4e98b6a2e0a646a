#pragma once

#include "uapi/types.hpp"

namespace subdevsim {

size_t in_whole_pages(size_t size);

// Mapped memory between two pages that nobody may touch, so that an overrun crashes in place of
// spoiling a neighbour. AddressSanitizer also learns which bytes inside are not to be used.
class GuardedMapping {
public:
    GuardedMapping() = default;
    // Private memory, whose last byte is next to the guard. It is empty if there is no room.
    static GuardedMapping anonymous(size_t size);
    // The start of a file, shared. It is empty, and errno says why, if that cannot be mapped.
    static GuardedMapping of_file(int fd, size_t size, bool writable);

    GuardedMapping(GuardedMapping&& other) noexcept { swap(other); }
    GuardedMapping& operator=(GuardedMapping other) noexcept {
        swap(other);
        return *this;
    }
    ~GuardedMapping();

    explicit operator bool() const { return data_ != nullptr; }
    u8* data() const { return data_; }
    size_t size() const { return size_; }

    // From now on, AddressSanitizer reports any access outside the first `bytes`.
    void set_used(size_t bytes) const;

private:
    explicit GuardedMapping(size_t size);
    void swap(GuardedMapping& other) noexcept;

    u8* pages_ = nullptr;  // between the guards
    u8* data_ = nullptr;
    size_t size_ = 0;
};

}  // namespace subdevsim
