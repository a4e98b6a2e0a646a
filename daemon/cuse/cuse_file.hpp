#pragma once

#include <list>
#include <span>

#include "daemon/cuse/fuse.hpp"
#include "daemon/loop/event_loop.hpp"
#include "drivers/core/call/open_file.hpp"

namespace subdevsim {

class CuseCall;

// One message from the kernel about an ioctl. A call takes several.
struct CuseRound {
    fuse_req_t handle;
    u32 request;
    u64 address;
    std::span<const u8> in;
    size_t out_size;
};

// An open CUSE node: its calls in progress, and whoever polls it.
class CuseFile {
public:
    CuseFile(EventLoop& loop, std::shared_ptr<OpenFile> file, int open_flags);
    ~CuseFile();

    // These throw only while the request is unanswered, and no call has taken it over.
    void ioctl(const CuseRound& round);
    void read(fuse_req_t request, size_t size, bool continues, int flags);
    void poll(fuse_req_t request, u32 events, fuse_pollhandle* handle);

    const std::shared_ptr<OpenFile>& file() const { return file_; }
    EventLoop& loop() const { return loop_; }
    void finish(const CuseCall& call);

private:
    CuseCall& add_call(fuse_req_t request, const Operation& operation, int flags);
    void drop_abandoned_calls(pid_t caller);

    EventLoop& loop_;
    std::shared_ptr<OpenFile> file_;
    int open_flags_;
    std::list<std::unique_ptr<CuseCall>> calls_;
    std::unique_ptr<fuse_pollhandle, decltype(&fuse_pollhandle_destroy)> poller_;
    Subscription changes_;
};

}  // namespace subdevsim
