#include "drivers/core/call/host.hpp"

#include <fmt/core.h>

#include <utility>

#include "drivers/core/call/open_file.hpp"
#include "drivers/core/call/test_rig.hpp"

namespace subdevsim {

Host::Host() {
    static TestRig idle_rig;
    test_rig_ = &idle_rig;
}

void Host::log_exception(const char* activity) noexcept {
    try {
        try {
            throw;
        } catch (const std::exception& error) {
            log(fmt::format("internal error in {}: {}", activity, error.what()));
        } catch (...) {
            log(fmt::format("internal error in {}", activity));
        }
    } catch (...) {
        return;  // there is no memory even for the message
    }
}

void Host::forget_mappings() {
    orphaned_buffers_.shut_down();
    closed_files_.shut_down();
}

void Host::deliver_wakeups() {
    if (std::exchange(delivering_, true)) return;
    while (!wakeups_.empty())
        for (const auto& entry : std::exchange(wakeups_, {}))
            if (const auto file = entry.lock()) guarded("a wake-up", [&] { file->changed.emit(); });
    delivering_ = false;
}

}  // namespace subdevsim
