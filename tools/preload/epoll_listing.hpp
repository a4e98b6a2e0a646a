#pragma once

#include <sys/types.h>
#include <sys/uio.h>

#include "daemon/socket/wire.hpp"

namespace subdevsim::preload {

// The ids of the nodes' entries in epoll sets, as /proc shows them. Nothing else can tell one set
// from another.
class EpollListing {
public:
    static EpollListing of_set(int set);
    // Of all the sets that the calling process holds.
    static EpollListing of_caller();

    bool empty() const { return count_ == 0; }
    wire::Listing state() const { return state_; }
    iovec payload() { return {ids_, count_ * sizeof *ids_}; }

private:
    void read_fdinfo(int folder, const char* path);
    void add(u64 data);

    u64 ids_[256];
    size_t count_ = 0;
    wire::Listing state_ = wire::Listing::attached;
};

}  // namespace subdevsim::preload
