#include "drivers/core/call/call.hpp"

#include <algorithm>
#include <system_error>

#include "drivers/base/clock.hpp"
#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/call/test_rig.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {

void Call::run() {
    waiting_.reset();
    place_.reset();
    Ioctl ioctl(*this);
    if (const auto argument = ioctl.missing_argument(); argument && file_->decodes(request())) {
        on_memory_needed(*argument);
        return;
    }

    Answer answer;
    try {
        answer = attempt(ioctl);
    } catch (const MemoryNeeded& needed) {
        on_memory_needed(needed.range);
        return;
    } catch (const DescriptorNeeded& needed) {
        on_descriptor_needed(needed.number);
        return;
    } catch (const FileNeeded& needed) {
        on_file_needed(needed.number);
        return;
    } catch (const MustWait& must) {
        if (!interrupted_ || !must.interruptible) {
            place_ = must.place;
            wait();
            return;
        }
        answer = ioctl.fail(EINTR, "a signal ended the wait");
    } catch (const Refusal& refusal) {
        answer = ioctl.fail(refusal.error(), refusal.what());
    } catch (const std::bad_alloc&) {
        answer = ioctl.fail(ENOMEM, "the daemon is out of memory");
    } catch (const std::system_error& error) {
        answer = ioctl.fail(ENOMEM, error.what());
    }
    Host& host = file_->device().host();
    if (TestRig* rig = host.test_rig())
        rig->record({*file_, *this, ioctl.given(), answer, ioctl.returned(answer)});
    // Whoever polls must see the effects before the caller can tell them about it.
    host.deliver_wakeups();
    on_answer(std::move(answer));
}

void Call::inject_fault() {
    Host& host = file_->device().host();
    if (!injected_) {
        const CallFault fault =
            host.test_rig() ? host.test_rig()->fault_for(*file_, operation_) : CallFault{};
        injected_ = {fault.delay_ns ? monotonic_ns() + fault.delay_ns : 0, fault.error, fault.id};
        if (fault.delay_ns)
            injected_->timer = host.call_at(injected_->not_before_ns, [this] { file_->wake(); });
    }
    if (injected_->not_before_ns && monotonic_ns() < injected_->not_before_ns) throw MustWait{};
    if (injected_->error) refuse(injected_->error, "injected by fault {}", injected_->fault_id);
}

Answer Call::attempt(Ioctl& ioctl) {
    file_->check_plugged();
    if (operation_.kind == Operation::ioctl) {
        if (!file_->decodes(request())) ioctl.unsupported();
        ioctl.decode();
    }
    inject_fault();
    if (operation_.kind == Operation::read)
        ioctl.write(address(), file_->read(*this));
    else
        file_->ioctl(ioctl);
    return ioctl.succeed();
}

void wait_or_refuse(const Call& call, int error, const char* reason, SleeperPlace place) {
    if (call.nonblocking()) throw Refusal(error, reason);
    throw MustWait{.place = std::move(place)};
}

void Call::wait() {
    waiting_ = file_->changed.connect([this] { run(); });
    on_waiting();
}

void Call::interrupt() {
    interrupted_ = true;
    if (waiting_) file_->wake();
}

void Call::supply(Range range, std::optional<Bytes> bytes) {
    memory_.push_back({range, std::move(bytes)});
}

const Call::Supplied* Call::supplied(Range range) const {
    const auto found = std::ranges::find(memory_, range, &Supplied::range);
    return found == memory_.end() ? nullptr : &*found;
}

}  // namespace subdevsim
