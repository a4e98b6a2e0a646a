#include "drivers/core/call/call.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/call/test_rig.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {

Call::Call(std::shared_ptr<OpenFile> file, pid_t pid, const Operation& operation)
    : file_(std::move(file)), host_(file_->device().host()), pid_(pid), operation_(operation) {}

Call::~Call() = default;

void Call::run() {
    run_or_abandon([this] { attempt_and_answer(); });
}

void Call::attempt_and_answer() {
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
    } catch (const StoreNeeded&) {
        on_store_needed(peeked_->store);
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
    } catch (...) {
        host_.log_exception("a call");
        answer = ioctl.fail(EIO, "the daemon met an internal error, which its log names");
    }
    host_.guarded("the trace", [&] {
        host_.test_rig()->record({*file_, *this, ioctl.given(), answer, ioctl.returned(answer)});
    });
    // Whoever polls must see the effects before the caller can tell them about it.
    host_.deliver_wakeups();
    on_answer(std::move(answer));
}

void Call::pass_gate() {
    if (!std::exchange(asked_for_gate_, true))
        gate_ = host_.test_rig()->gate_for(*file_, operation_);
    if (gate_) gate_->pass();
}

Answer Call::attempt(Ioctl& ioctl) {
    file_->check_plugged();
    if (operation_.kind == Operation::ioctl) {
        if (!file_->decodes(request())) ioctl.unsupported();
        ioctl.decode();
    }
    pass_gate();
    if (operation_.kind == Operation::read)
        read(ioctl);
    else
        file_->ioctl(ioctl);
    return ioctl.succeed();
}

void Call::read(Ioctl& ioctl) {
    // If another read has finished meanwhile, it has taken the data that this one saw.
    if (!peeked_ || peeked_->finished_reads != file_->finished_reads()) {
        const auto data = std::make_shared<const Bytes>(file_->peek(*this));
        peeked_ = Peeked{{address(), *data, data}, file_->finished_reads()};
        throw StoreNeeded{};
    }
    const Store& store = peeked_->store;
    if (!peeked_->is_stored)
        refuse(EFAULT, "cannot write {} bytes at {:#x}", store.bytes.size(), store.address);
    file_->finish_read(store.bytes.size());
    if (!store.bytes.empty()) ioctl.write(store);
}

void Call::on_store_needed(const Store& /*store*/) {
    confirm_store(true);
    run();
}

void Call::confirm_store(bool succeeded) {
    if (peeked_) peeked_->is_stored = succeeded;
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
