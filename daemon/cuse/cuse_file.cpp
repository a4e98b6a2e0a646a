#include "daemon/cuse/cuse_file.hpp"

#include <algorithm>

#include "daemon/cuse/caller.hpp"
#include "daemon/cuse/cuse_call.hpp"

namespace subdevsim {
namespace {

// Most calls begin so. They need no state until the argument has come.
void ask_for_argument(const CuseRound& round) {
    const iovec argument{reinterpret_cast<void*>(round.address), _IOC_SIZE(round.request)};
    fuse_reply_ioctl_retry(round.handle, &argument, 1, &argument,
                           copies_out(round.request) ? 1 : 0);
}

bool brings_argument(const CuseRound& round) {
    const size_t size = _IOC_SIZE(round.request);
    return round.in.size() == size && round.out_size == (copies_out(round.request) ? size : 0);
}

}  // namespace

CuseFile::CuseFile(EventLoop& loop, std::shared_ptr<OpenFile> file, int open_flags)
    : loop_(loop),
      file_(std::move(file)),
      open_flags_(open_flags),
      poller_(nullptr, fuse_pollhandle_destroy),
      changes_(file_->changed.connect([this] {
          if (poller_) fuse_lowlevel_notify_poll(poller_.get());
      })) {}

CuseFile::~CuseFile() = default;

void CuseFile::ioctl(const CuseRound& round) {
    const pid_t caller = fuse_req_ctx(round.handle)->pid;
    if (round.request == probe_request && process_of(caller) == getpid()) {
        fuse_reply_ioctl(round.handle, probe_answer(file_->id()), nullptr, 0);
        return;
    }
    const bool is_first = round.in.empty() && round.out_size == 0;
    if (is_first) {
        drop_abandoned_calls(caller);
        if (copies_in(round.request) && file_->decodes(round.request))
            return ask_for_argument(round);
    } else {
        for (const auto& call : calls_)
            if (call->expects(caller, round)) return call->resume(round);
        if (!brings_argument(round)) {
            fuse_reply_err(round.handle, EIO);
            return;
        }
    }
    add_call(round.handle, {Operation::ioctl, round.request, round.address}, open_flags_)
        .start(round);
}

void CuseFile::read(fuse_req_t request, size_t size, bool continues, int flags) {
    add_call(request, {Operation::read, 0, 0, size, continues}, flags).run();
}

// A call answers its request when it is dropped, so nothing may fail once it exists.
CuseCall& CuseFile::add_call(fuse_req_t request, const Operation& operation, int flags) {
    std::list<std::unique_ptr<CuseCall>> place(1);
    place.front() = std::make_unique<CuseCall>(*this, request, operation, flags);
    calls_.splice(calls_.end(), place);
    return *calls_.back();
}

// When the kernel cannot read the memory that we asked for, it fails the call without telling us.
void CuseFile::drop_abandoned_calls(pid_t caller) {
    constexpr size_t most_calls = 1024;
    // Threads outside our PID namespace all appear as 0.
    if (caller != 0)
        calls_.remove_if(
            [&](const auto& call) { return call->thread() == caller && call->retrying(); });
    if (calls_.size() < most_calls) return;
    const auto oldest = std::ranges::find_if(calls_, &CuseCall::retrying);
    if (oldest != calls_.end()) calls_.erase(oldest);
}

void CuseFile::finish(const CuseCall& call) {
    calls_.remove_if([&](const auto& candidate) { return candidate.get() == &call; });
}

void CuseFile::poll(fuse_req_t request, u32 events, fuse_pollhandle* handle) {
    if (handle) poller_.reset(handle);  // all handles of a file wake the same queue
    fuse_reply_poll(request, file_->poll(events, file_->opener()));
}

}  // namespace subdevsim
