#pragma once

#include <memory>
#include <vector>

#include "drivers/base/token.hpp"

namespace subdevsim {

class Host;

// Something that a client's mapping keeps alive, as it would in the kernel.
class Mappable {
public:
    virtual ~Mappable() = default;
    virtual bool is_mapped() const = 0;
};

// Holds what only mappings still refer to. Nothing announces an munmap(), so it has to look: when
// asked, and by a timer for as long as it holds anything.
class KeptWhileMapped {
public:
    explicit KeptWhileMapped(Host& host) : host_(host) {}

    void add(std::shared_ptr<Mappable> item);
    void release_unmapped();
    // Lets go of everything, now and from now on.
    void shut_down();

private:
    void look_again_later();

    Host& host_;
    std::vector<std::shared_ptr<Mappable>> items_;
    Token<struct TimerKind> next_look_;
    bool is_shut_down_ = false;
};

}  // namespace subdevsim
