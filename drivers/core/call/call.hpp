#pragma once

#include <linux/ioctl.h>
#include <sys/types.h>

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/host.hpp"
#include "uapi/types.hpp"

namespace subdevsim {

class CallGate;
class Ioctl;
class OpenFile;

using Bytes = std::vector<u8>;

// A stretch of a client's memory. The address is only a number here.
struct Range {
    u64 address = 0;
    u64 size = 0;

    bool operator==(const Range&) const = default;
};

// Bytes to put into a client's memory.
struct Store {
    u64 address = 0;
    std::span<const u8> bytes;
    std::shared_ptr<const void> owner;
};

// A descriptor for the client, whose number goes into the argument.
struct Handout {
    UniqueFd fd;
    u32 argument_offset = 0;
    bool close_on_exec = false;
};

struct Operation {
    enum Kind { ioctl, read };

    Kind kind = ioctl;
    u32 request = 0;  // of an ioctl
    u64 address = 0;
    u64 size = 0;                 // of a read
    bool continues_read = false;  // the front end has split one read(), and this is a later part
};

constexpr bool copies_in(u32 request) {
    return (_IOC_DIR(request) & _IOC_WRITE) != 0 && _IOC_SIZE(request) != 0;
}

constexpr bool copies_out(u32 request) {
    return (_IOC_DIR(request) & _IOC_READ) != 0;
}

// Shows, for as long as it exists, that a call sleeps on something that has room for one.
using SleeperPlace = std::shared_ptr<const struct Sleeper>;
struct Sleeper {};

// Thrown to end an attempt early. Handlers do so only before they have changed anything.
struct MemoryNeeded {
    Range range;
};
struct DescriptorNeeded {
    int number;
};
struct FileNeeded {
    int number;
};
struct StoreNeeded {};
struct MustWait {
    bool interruptible = true;
    SleeperPlace place{};  // held for as long as the call sleeps
};

struct Answer {
    int error = 0;
    std::string reason{};
    Bytes argument{};             // empty if it is not to be copied back
    std::vector<Store> stores{};  // for a read, the data
    Handout handout{};
};

// One system call of a client. A front end derives from it, and calls run() until it is answered.
// An attempt that lacks client memory, or has to wait, changes nothing and is simply made again.
class Call {
public:
    Call(std::shared_ptr<OpenFile> file, pid_t pid, const Operation& operation);
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    virtual ~Call();

    // Ends in on_answer() or a request for more, at once or after waiting. Each may delete this.
    // It never throws: an unexpected exception is logged, and the call fails with EIO.
    void run();
    // A signal has reached the client: the call fails with EINTR at its next wake-up or wait.
    void interrupt();
    // No bytes means that the client cannot read that range.
    void supply(Range range, std::optional<Bytes> bytes);
    // No descriptor means that the client has none with that number.
    void supply(int number, UniqueFd fd) { descriptors_[number] = std::move(fd); }
    // No file means that the descriptor is none of our nodes.
    void supply_file(std::shared_ptr<OpenFile> file) { named_file_ = std::move(file); }
    // Whether the data of a read has reached the client's memory.
    void confirm_store(bool succeeded);

    // The process that is charged for what the call allocates, and the one that made the call.
    pid_t pid() const { return pid_; }
    virtual pid_t calling_process() const { return pid_; }
    const Operation& operation() const { return operation_; }
    const std::shared_ptr<OpenFile>& file() const { return file_; }
    u32 request() const { return operation_.request; }
    u64 address() const { return operation_.address; }
    // Refuses if the front end cannot give the client a descriptor.
    virtual void check_can_take_descriptor() const {}
    // Why the client will not be able to map buffers, and what it can do. Empty if it is able to.
    virtual std::string mmap_obstacle() const { return {}; }
    virtual bool nonblocking() const = 0;

protected:
    bool interrupted() const { return interrupted_; }
    // Runs a step of the front end's, and abandons the call if that throws.
    template <class Step>
    void run_or_abandon(const Step& step) {
        if (!host_.guarded("a call", step)) on_abandoned();
    }

    virtual void on_memory_needed(Range range) = 0;
    virtual void on_descriptor_needed(int number) = 0;
    virtual void on_file_needed(int number) = 0;
    // A read consumes its data only once that is stored. This default suits a front end that knows
    // the client's memory to be good, and sends the data with the answer.
    virtual void on_store_needed(const Store& store);
    virtual void on_waiting() {}
    virtual void on_answer(Answer answer) = 0;
    // No answer will come, so the client's wait has to be ended in another way. May delete this.
    virtual void on_abandoned() {}

private:
    friend class Ioctl;

    struct Supplied {
        Range range;
        std::optional<Bytes> bytes;
    };
    const Supplied* supplied(Range range) const;
    void attempt_and_answer();
    Answer attempt(Ioctl& ioctl);
    void pass_gate();
    void read(Ioctl& ioctl);
    void wait();

    std::shared_ptr<OpenFile> file_;
    Host& host_;
    pid_t pid_;
    Operation operation_;
    std::map<int, UniqueFd> descriptors_;
    std::optional<std::shared_ptr<OpenFile>> named_file_;
    std::vector<Supplied> memory_;
    Subscription waiting_;
    SleeperPlace place_;
    std::unique_ptr<CallGate> gate_;
    bool asked_for_gate_ = false;
    // What a read has seen, but not yet consumed.
    struct Peeked {
        Store store;
        u64 finished_reads;  // the file's, at that time
        bool is_stored = false;
    };
    std::optional<Peeked> peeked_;
    bool interrupted_ = false;
};

// Parks the call until its file changes, unless the file is non-blocking.
[[noreturn]] void wait_or_refuse(const Call& call, int error, const char* reason,
                                 SleeperPlace place = {});

}  // namespace subdevsim
