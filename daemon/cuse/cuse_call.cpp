#include "daemon/cuse/cuse_call.hpp"

#include <linux/ioctl.h>

#include <utility>

#include "daemon/cuse/caller.hpp"
#include "daemon/loop/client_descriptors.hpp"
#include "drivers/base/refusal.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {
namespace {

// What one round of a FUSE ioctl can carry.
constexpr u64 max_round_bytes = 128 << 10;
constexpr size_t max_round_ranges = 256;
// The kernel's ERESTARTSYS: EINTR, unless the signal's handler asks for a restart.
constexpr int restart_syscall = 512;

u64 total_size(const std::vector<Range>& ranges) {
    u64 total = 0;
    for (const Range& range : ranges) total += range.size;
    return total;
}

}  // namespace

// Finding a thread's process takes a look at /proc, so a call counts as the opener's.
CuseCall::CuseCall(CuseFile& file, fuse_req_t handle, const Operation& operation, int known_flags)
    : Call(file.file(), file.file()->opener(), operation),
      file_(file),
      handle_(handle),
      thread_(fuse_req_ctx(handle)->pid),
      known_flags_(known_flags) {}

CuseCall::~CuseCall() {
    if (handle_) fuse_reply_err(handle_, ENODEV);
}

bool CuseCall::expects(pid_t caller, const CuseRound& round) const {
    return retrying() && caller == thread_ && round.request == request() &&
           round.address == address() && round.in.size() == in_.size &&
           round.out_size == total_size(out_);
}

void CuseCall::start(const CuseRound& round) {
    if (round.in.empty()) return run();
    in_ = {address(), round.in.size()};
    run_or_abandon([&] {
        if (round.out_size) out_ = {in_};
        resume(round);
    });
}

void CuseCall::resume(const CuseRound& round) {
    handle_ = round.handle;
    run_or_abandon([&] {
        if (answer_) return deliver();
        supply(in_, Bytes(round.in.begin(), round.in.end()));
        run();
    });
}

void CuseCall::on_abandoned() {
    if (handle_) fuse_reply_err(std::exchange(handle_, nullptr), EIO);
    file_.finish(*this);
}

void CuseCall::check_can_take_descriptor() const {
    refuse(ENOTTY, "CUSE cannot hand out a descriptor");
}

std::string CuseCall::mmap_obstacle() const {
    return "CUSE cannot map; use read(), USERPTR or DMABUF, or start the program with "
           "`subdevsim run --socket`";
}

pid_t CuseCall::calling_process() const {
    return process_of(thread_);
}

bool CuseCall::nonblocking() const {
    // A read carries the file's present flags; an ioctl does not.
    const auto flags =
        operation().kind == Operation::read ? std::nullopt : caller_file_flags(thread_);
    return (flags.value_or(known_flags_) & O_NONBLOCK) != 0;
}

void CuseCall::retry(Range in, std::vector<Range> out) {
    in_ = in;
    out_ = std::move(out);
    const auto to_iovec = [](Range range) {
        return iovec{reinterpret_cast<void*>(range.address), range.size};
    };
    const iovec input = to_iovec(in_);
    std::vector<iovec> outputs;
    outputs.reserve(out_.size());
    for (const Range& range : out_) outputs.push_back(to_iovec(range));
    fuse_reply_ioctl_retry(std::exchange(handle_, nullptr), &input, in_.size ? 1 : 0,
                           outputs.data(), outputs.size());
}

// For work that the caller can stall: it may serve a page of its memory itself. The call stays
// unanswered meanwhile. `result` is what `done` gets if the work cannot be done.
template <class Result, class Work, class Done>
void CuseCall::aside(Result result, Work work, Done done) {
    const auto outcome = std::make_shared<Result>(std::move(result));
    alive_ = std::make_shared<bool>();
    file_.loop().on_own_thread(
        {[outcome, work = std::move(work)] { *outcome = work(); },
         [this, outcome, done, alive = std::weak_ptr(alive_)](bool /*succeeded*/) {
             if (!alive.expired()) run_or_abandon([&] { done(std::move(*outcome)); });
         }});
}

void CuseCall::on_memory_needed(Range range) {
    if (range.size > max_round_bytes) {
        aside(
            std::optional<Bytes>(),
            [thread = thread_, range] { return read_from_caller(thread, range); },
            [this, range](std::optional<Bytes> bytes) {
                supply(range, std::move(bytes));
                run();
            });
        return;
    }
    // Naming the argument as output now saves a round for most calls.
    std::vector<Range> out;
    if (copies_out(request())) out.push_back({address(), _IOC_SIZE(request())});
    retry(range, std::move(out));
}

void CuseCall::on_descriptor_needed(int number) {
    if (has_too_many_pending_closes(pid()))
        supply(number, UniqueFd());
    else
        supply(number, screened(caller_descriptor(thread_, number), pid()));
    run();
}

// The probe is an ioctl that comes back to this thread, so another thread has to make it.
void CuseCall::on_file_needed(int number) {
    if (has_too_many_pending_closes(calling_process())) {
        supply_file(nullptr);
        return run();
    }
    Device& device = file_.file()->device();
    const dev_t media = device.nodes().front().rdev();
    aside(
        -1, [thread = thread_, number, media] { return probe_caller_file(thread, number, media); },
        [this, &device](int answer) {
            supply_file(nullptr);
            for (const auto& [id, file] : device.open_files())
                if (probe_answer(id) == answer) supply_file(file->shared_from_this());
            run();
        });
}

void CuseCall::on_waiting() {
    const auto on_interrupt = [](fuse_req_t, void* data) {
        auto& call = *static_cast<CuseCall*>(data);
        call.file_.loop().guarded("an interrupt", [&] { call.interrupt(); });
    };
    fuse_req_interrupt_func(handle_, on_interrupt, this);
}

void CuseCall::on_answer(Answer answer) {
    answer_ = std::move(answer);
    if (operation().kind == Operation::read)
        deliver_read();
    else
        deliver();
}

void CuseCall::deliver_read() {
    const auto data =
        answer_->stores.empty() ? std::span<const u8>() : answer_->stores.front().bytes;
    if (answer_->error)
        fuse_reply_err(std::exchange(handle_, nullptr), answer_->error);
    else
        fuse_reply_buf(std::exchange(handle_, nullptr), reinterpret_cast<const char*>(data.data()),
                       data.size());
    file_.finish(*this);
}

void CuseCall::write_stores() {
    const auto write = [thread = thread_, stores = std::exchange(answer_->stores, {})] {
        int result = 0;
        for (const Store& store : stores)
            if (const int error = write_to_caller(thread, store)) result = error;
        return result;
    };
    aside(ENOMEM, write, [this](int error) {
        if (error) answer_->error = error;
        deliver();
    });
}

// Says whether the answer has to wait for that.
bool CuseCall::name_outputs() {
    Answer& answer = *answer_;
    if (answer.stores.empty() && out_.size() == 1 &&
        out_[0] == Range{address(), answer.argument.size()})
        return false;
    std::vector<Range> ranges;
    ranges.reserve(answer.stores.size() + 1);
    for (const Store& store : answer.stores) ranges.push_back({store.address, store.bytes.size()});
    if (!answer.argument.empty()) ranges.push_back({address(), answer.argument.size()});
    if (total_size(ranges) > max_round_bytes || ranges.size() >= max_round_ranges) {
        write_stores();
        return true;
    }
    if (ranges.empty() || ranges == out_) return false;
    // Once a round has had input, the kernel garbles the header of any later one without.
    retry(in_, std::move(ranges));
    return true;
}

void CuseCall::deliver() {
    if (name_outputs()) return;
    Answer& answer = *answer_;
    Bytes& data = answer.argument;
    auto place = data.begin();
    for (const Store& store : answer.stores)
        place =
            data.insert(place, store.bytes.begin(), store.bytes.end()) + std::ssize(store.bytes);
    const int error = answer.error == EINTR && interrupted() ? restart_syscall : answer.error;
    fuse_reply_ioctl(std::exchange(handle_, nullptr), -error, data.data(), data.size());
    file_.finish(*this);
}

}  // namespace subdevsim
