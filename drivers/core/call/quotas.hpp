#pragma once

#include <sys/types.h>

#include <map>
#include <memory>

#include "drivers/base/token.hpp"
#include "uapi/types.hpp"

namespace subdevsim {

enum class Resource { open_files, buffer_bytes, channels, contexts };

// A client's use of a resource, which is given back with the token.
using Charge = Token<struct ChargeKind>;

// Keeps one greedy process from using up what all clients share.
class Quotas {
public:
    // Refuses, with the errno that the kernel has for that resource, if the client is over its
    // share.
    [[nodiscard]] Charge charge(pid_t client, Resource resource, u64 amount = 1);

private:
    using Usage = std::map<std::pair<Resource, pid_t>, u64>;
    // Shared with the charges, which may outlive us.
    std::shared_ptr<Usage> usage_ = std::make_shared<Usage>();
};

}  // namespace subdevsim
