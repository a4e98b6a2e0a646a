#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "drivers/base/token.hpp"

namespace subdevsim {

// Keeps a listener connected to a signal.
using Subscription = Token<struct SubscriptionKind>;

template <class... Args>
class Signal {
public:
    using Listener = std::function<void(Args...)>;

    [[nodiscard]] Subscription connect(Listener listener) {
        if (listeners_.size() == listeners_.capacity())
            std::erase_if(listeners_, [](const auto& entry) { return entry.expired(); });
        auto owner = std::make_shared<Listener>(std::move(listener));
        listeners_.push_back(owner);
        return Subscription([owner] {});  // the signal has only a weak reference
    }

    void emit(Args... args) const {
        const auto snapshot = listeners_;  // a listener may connect or disconnect
        for (const auto& entry : snapshot)
            if (const auto listener = entry.lock()) (*listener)(args...);
    }

private:
    std::vector<std::weak_ptr<Listener>> listeners_;
};

}  // namespace subdevsim
