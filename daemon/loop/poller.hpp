#pragma once

#include <sys/epoll.h>

#include <functional>
#include <memory>
#include <unordered_map>

#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/host.hpp"

namespace subdevsim {

// Keeps a descriptor in a poller's set.
using Watch = Token<struct WatchKind>;

// A set of descriptors with a handler each.
class Poller {
public:
    using Handler = std::function<void(u32 events)>;

    // `host` logs what a handler throws.
    explicit Poller(Host& host);
    int fd() const { return epoll_.get(); }
    // The watch must be dropped before the descriptor is closed.
    [[nodiscard]] Watch watch(int fd, u32 events, Handler handler);
    // Runs the handlers of what is ready, and says how many ran.
    int dispatch(int timeout_ms);

private:
    Host& host_;
    UniqueFd epoll_;
    std::unordered_map<u64, std::shared_ptr<Handler>> handlers_;
    u64 last_key_ = 0;
};

}  // namespace subdevsim
