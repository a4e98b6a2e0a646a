#pragma once

#include <sys/types.h>

#include <memory>

#include "drivers/base/guarded_mapping.hpp"
#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/quotas.hpp"
#include "drivers/core/video/memory_file.hpp"
#include "uapi/types.hpp"

namespace subdevsim {

// The memory of one plane of a buffer, mapped into the daemon. No client can make it shrink.
class BufferMemory {
public:
    // `charge` is held for as long as the memory is.
    static std::shared_ptr<BufferMemory> allocate(size_t size, Charge charge);
    static bool can_import(int fd);
    // Takes a dma-buf, or a sealed memfd, which stands in for one. Returns `known` if it is that.
    static std::shared_ptr<BufferMemory> import(int fd, bool writable,
                                                const std::shared_ptr<BufferMemory>& known);

    BufferMemory(UniqueFd fd, size_t size, bool writable, Charge charge = {});
    BufferMemory(const BufferMemory&) = delete;
    BufferMemory& operator=(const BufferMemory&) = delete;
    ~BufferMemory();

    u8* data() const { return mapping_.data(); }
    // What was asked for. A client may also map the rest of the last page.
    size_t size() const { return mapping_.size(); }
    size_t mappable_size() const { return in_whole_pages(size()); }

    // A descriptor for a client to export.
    UniqueFd share(int access_mode) const { return file_->open_for_export(access_mode); }
    // Whether a client still has an export or a mapping.
    bool is_shared() const { return file_->is_shared(); }
    // From now on, `host` keeps the file and its charge if a mapping outlasts this object.
    const std::shared_ptr<MemoryFile>& file_to_map(Host& host);

private:
    std::shared_ptr<MemoryFile> file_;
    GuardedMapping mapping_;
    std::pair<dev_t, ino_t> identity_{};
    Host* keeper_ = nullptr;
};

}  // namespace subdevsim
