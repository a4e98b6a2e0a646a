#include "drivers/core/call/kept_while_mapped.hpp"

#include "drivers/base/clock.hpp"
#include "drivers/core/call/host.hpp"

namespace subdevsim {

void KeptWhileMapped::add(std::shared_ptr<Mappable> item) {
    if (is_shut_down_ || !item->is_mapped()) return;
    items_.push_back(std::move(item));
    if (!next_look_) look_again_later();
}

void KeptWhileMapped::release_unmapped() {
    if (items_.empty()) return;
    std::erase_if(items_, [](const auto& item) { return !item->is_mapped(); });
    if (items_.empty()) next_look_.reset();
}

void KeptWhileMapped::shut_down() {
    is_shut_down_ = true;
    next_look_.reset();
    items_.clear();
}

void KeptWhileMapped::look_again_later() {
    constexpr u64 interval_ns = 100'000'000;
    next_look_ = host_.call_at(monotonic_ns() + interval_ns, [this] {
        look_again_later();
        release_unmapped();
    });
}

}  // namespace subdevsim
