#include "drivers/core/call/host.hpp"

#include <utility>

#include "drivers/core/call/open_file.hpp"

namespace subdevsim {

void Host::deliver_wakeups() {
    if (std::exchange(delivering_, true)) return;
    while (!wakeups_.empty())
        for (const auto& entry : std::exchange(wakeups_, {}))
            if (const auto file = entry.lock()) file->changed.emit();
    delivering_ = false;
}

}  // namespace subdevsim
