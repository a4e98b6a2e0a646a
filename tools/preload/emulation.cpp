#include "tools/preload/emulation.hpp"

namespace subdevsim::preload {
namespace {

// Copies, since a program may write over its environment.
char emulation_entries[Emulation::count][sizeof(Path)];
Emulation inherited;
std::atomic<bool> has_read_environment;

void read_environment() {
    for (int setting = 0; setting < Emulation::count; ++setting) {
        char* copy = emulation_entries[setting];
        const char* entry = find_entry(environ, Emulation::prefixes[setting]);
        if (!entry || strlen(entry) >= sizeof(Path)) return;
        std::memcpy(copy, entry, strlen(entry) + 1);
        inherited.entries[setting] = copy;
    }
}

[[gnu::constructor]] void read_environment_at_start() {
    emulation();
}

}  // namespace

// The first call may come from another library's constructor, before ours.
const Emulation* emulation() {
    if (!has_read_environment.load(std::memory_order_acquire) && environ) {
        read_environment();
        has_read_environment.store(true, std::memory_order_release);
    }
    return inherited.entries[Emulation::count - 1] ? &inherited : nullptr;
}

}  // namespace subdevsim::preload
