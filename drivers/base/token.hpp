#pragma once

#include <functional>
#include <memory>
#include <utility>

namespace subdevsim {

// Stands for something that lasts until the token is dropped. `Kind` only keeps the types apart.
template <class Kind>
class [[nodiscard]] Token {
public:
    Token() = default;
    explicit Token(std::function<void()> on_drop) : on_drop_(std::move(on_drop)) {}
    Token(Token&& other) noexcept : on_drop_(std::exchange(other.on_drop_, nullptr)) {}
    Token& operator=(Token&& other) noexcept {
        if (this == &other) return *this;
        reset();
        on_drop_ = std::exchange(other.on_drop_, nullptr);
        return *this;
    }
    ~Token() { reset(); }

    explicit operator bool() const { return on_drop_ != nullptr; }
    void reset() {
        if (const auto on_drop = std::exchange(on_drop_, nullptr)) on_drop();
    }

private:
    std::function<void()> on_drop_;
};

}  // namespace subdevsim
