#include "daemon/socket/mailbox.hpp"

#include <fcntl.h>
#include <sys/mman.h>

#include <cstring>
#include <utility>

#include "drivers/core/call/ioctl_table.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/call/test_rig.hpp"
#include "drivers/core/media/node.hpp"

namespace subdevsim {
namespace {

using Turn = wire::Mailbox::Turn;

constexpr size_t most_proven_files = 4096;
// How long the rest of the event loop may have to wait.
constexpr u64 longest_look_ns = 15'000;

bool fits_mailbox(const OpenFile& file, u32 request) {
    const IoctlRow* row = find_ioctl(file.node().entity, request);
    return row && row->has_flag(IoctlRow::may_use_mailbox) &&
           _IOC_SIZE(request) <= sizeof wire::Mailbox::argument;
}

class MailboxCall : public Call {
public:
    using Call::Call;

    bool nonblocking() const override { return true; }
    std::optional<Answer> answer;

private:
    // Such an attempt has changed nothing, and leaves no answer.
    void on_memory_needed(Range /*range*/) override {}
    void on_descriptor_needed(int /*number*/) override {}
    void on_file_needed(int /*number*/) override {}
    void on_answer(Answer given) override { answer = std::move(given); }
};

}  // namespace

Mailbox::Mailbox(EventLoop& loop, SocketFiles& files, pid_t client)
    : loop_(loop), files_(files), client_(client) {
    const std::string action = "cannot make a mailbox";
    memory_.reset(
        checked(memfd_create("subdevsim-mailbox", MFD_CLOEXEC | MFD_ALLOW_SEALING), action));
    checked(ftruncate(memory_.get(), sizeof *shared_), action);
    checked(fcntl(memory_.get(), F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL), action);
    void* mapped =
        mmap(nullptr, sizeof *shared_, PROT_READ | PROT_WRITE, MAP_SHARED, memory_.get(), 0);
    if (mapped == MAP_FAILED) checked(-1, action);
    shared_ = static_cast<wire::Mailbox*>(mapped);
}

Mailbox::~Mailbox() {
    shared_->is_watched = 0;
    munmap(shared_, sizeof *shared_);
}

void Mailbox::note(u32 request, u64 file_key, const std::shared_ptr<OpenFile>& file, pid_t caller) {
    if (!fits_mailbox(*file, request)) return;
    if (std::exchange(client_, caller) != caller) proven_files_.clear();
    if (proven_files_.size() == most_proven_files) proven_files_.clear();
    proven_files_[file_key] = file;
    last_request_ns_ = Spinner::now_ns();
    if (next_look_ || !spinner_.is_worth_trying()) return;
    has_served_ = false;
    shared_->is_watched = 1;
    next_look_ = loop_.call_at(0, [this] { watch(); });
}

void Mailbox::watch() {
    u64 now = Spinner::now_ns();
    for (const u64 end = now + longest_look_ns; now < end; now = Spinner::now_ns()) {
        Turn asked = Turn::asked;
        if (shared_->turn != asked || !shared_->turn.compare_exchange_strong(asked, Turn::taken))
            continue;
        bool is_served = false;
        loop_.guarded("the mailbox", [&] { is_served = serve(); });
        if (!is_served) {
            stop_watching();
            shared_->turn = Turn::declined;
            return;
        }
        shared_->turn = Turn::answered;
        has_served_ = true;
        last_request_ns_ = now;
    }
    if (now > last_request_ns_ + Spinner::moment_ns) return stop_watching();
    next_look_ = loop_.call_at(0, [this] { watch(); });
}

void Mailbox::stop_watching() {
    shared_->is_watched = 0;
    next_look_.reset();
    spinner_.record(has_served_);
}

bool Mailbox::serve() {
    // The client can write at any time, so each field is copied once, and only then looked at.
    const u32 request = shared_->request;
    const u64 file_key = shared_->file_key;
    // A fault may delay the call, and must not be counted twice.
    if (loop_.test_rig()->has_faults()) return false;

    files_.reap_closed();
    const auto proven = proven_files_.find(file_key);
    auto file = proven == proven_files_.end() ? nullptr : proven->second.lock();
    if (!file || !fits_mailbox(*file, request)) return false;
    Bytes argument(shared_->argument, shared_->argument + _IOC_SIZE(request));
    MailboxCall call(std::move(file), client_, {Operation::ioctl, request});
    call.supply({0, _IOC_SIZE(request)}, std::move(argument));
    call.run();
    if (!call.answer) return false;
    shared_->error = call.answer->error;
    shared_->returned_size = static_cast<u32>(call.answer->argument.size());
    std::ranges::copy(call.answer->argument, shared_->argument);
    return true;
}

}  // namespace subdevsim
