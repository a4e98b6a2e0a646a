#include "daemon/control/fault_gate.hpp"

#include "drivers/base/clock.hpp"
#include "drivers/base/refusal.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {

FaultGate::FaultGate(OpenFile& file, const CallFault& fault)
    : fault_(fault), opens_at_ns_(monotonic_ns() + fault.delay_ns) {
    if (fault.delay_ns)
        timer_ = file.device().host().call_at(opens_at_ns_, [&file] { file.wake(); });
}

void FaultGate::pass() {
    if (monotonic_ns() < opens_at_ns_) throw MustWait{};
    if (fault_.error) refuse(fault_.error, "injected by fault {}", fault_.id);
}

}  // namespace subdevsim
