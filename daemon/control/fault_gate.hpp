#pragma once

#include "drivers/core/call/test_rig.hpp"

namespace subdevsim {

// What the faults that hit one call add up to.
struct CallFault {
    u64 delay_ns = 0;
    int error = 0;
    u32 id = 0;  // of the fault that gave the error
};

// Holds a call back for the delay, and then refuses it if there is an error.
class FaultGate : public CallGate {
public:
    FaultGate(OpenFile& file, const CallFault& fault);
    void pass() override;

private:
    CallFault fault_;
    u64 opens_at_ns_;
    Timer timer_;
};

}  // namespace subdevsim
