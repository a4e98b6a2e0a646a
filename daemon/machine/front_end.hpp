#pragma once

#include "daemon/machine/machine.hpp"

namespace subdevsim {

// A way for clients to reach the machine's nodes. It offers them from its construction on, and
// turns what clients do into `Node::open` and `Call`s.
class FrontEnd {
public:
    FrontEnd() = default;
    FrontEnd(const FrontEnd&) = delete;
    FrontEnd& operator=(const FrontEnd&) = delete;
    virtual ~FrontEnd() = default;

    // The slot has a new device, whose nodes are to appear.
    virtual void plug(const Machine::Slot& slot) = 0;
    // Its nodes are to vanish. Files that are open on them stay open.
    virtual void unplug(const Machine::Slot& slot) = 0;
};

}  // namespace subdevsim
