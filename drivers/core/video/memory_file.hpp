#pragma once

#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/kept_while_mapped.hpp"
#include "drivers/core/call/quotas.hpp"
#include "uapi/types.hpp"

namespace subdevsim {

// The file that holds a buffer's memory. It can tell which clients still reach that memory.
class MemoryFile : public Mappable {
public:
    MemoryFile(UniqueFd fd, Charge charge) : fd_(std::move(fd)), charge_(std::move(charge)) {}

    int fd() const { return fd_.get(); }

    UniqueFd open_for_export(int access_mode) const;
    // `file_id` is that of the open node on which the client calls mmap().
    UniqueFd open_for_mapping(u64 file_id) const;

    // Whether any of those descriptors, or a mapping of one, is still around.
    bool is_shared() const;
    // The same, but exports do not count.
    bool is_mapped() const override;
    bool is_mapped_through(u64 file_id) const;

private:
    UniqueFd open_locked(int mode, off_t byte) const;
    bool is_locked(off_t first_byte, off_t length) const;

    UniqueFd fd_;
    Charge charge_;
};

}  // namespace subdevsim
