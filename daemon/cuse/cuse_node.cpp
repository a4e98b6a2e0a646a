#include "daemon/cuse/cuse_node.hpp"

#include <fmt/core.h>
#include <poll.h>

#include <cstring>
#include <fstream>

#include "daemon/cuse/caller.hpp"
#include "drivers/base/refusal.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {
namespace {

UniqueFd open_cuse() {
    UniqueFd fd(open("/dev/cuse", O_RDWR | O_CLOEXEC | O_NONBLOCK));
    if (fd) return fd;
    const int error = errno;
    throw std::runtime_error(fmt::format(
        "cannot open /dev/cuse: {}. {} Or give one command the devices, with no privileges: "
        "`subdevsim run -- CMD`",
        std::strerror(error),
        error == EACCES ? "Run `subdevsim serve` as root."
                        : "Load CUSE with `sudo modprobe cuse`, and run this as root."));
}

}  // namespace

CuseNode::CuseNode(EventLoop& loop, Node& node, std::function<void()> on_unused)
    : loop_(loop),
      node_(node.device.shared_from_this(), &node),
      on_unused_(std::move(on_unused)),
      session_(nullptr, fuse_session_destroy) {
    UniqueFd fd = open_cuse();
    const std::string name = "DEVNAME=" + node.name();
    const char* properties[] = {name.c_str()};
    const cuse_info info{node_major(node.kind), node.minor, 1, properties, CUSE_UNRESTRICTED_IOCTL};
    fuse_args args = FUSE_ARGS_INIT(0, nullptr);
    fuse_opt_add_arg(&args, "subdevsim");
    session_.reset(cuse_lowlevel_new(&args, &info, &operations(), this));
    fuse_opt_free_args(&args);
    if (!session_ ||
        fuse_session_mount(session_.get(), fmt::format("/dev/fd/{}", fd.get()).c_str()))
        throw std::runtime_error("libfuse cannot start a session for " + node.path());

    watch_ = loop.watch(fd.release(), EPOLLIN, [this](u32) { receive(); });
    receive();  // the kernel's greeting; the device exists once that is answered
    if (is_in_dev()) unlink(hidden_path().c_str());  // a killed daemon may have left one
}

CuseNode::~CuseNode() {
    if (hidden_) unlink(hidden_path().c_str());
}

void CuseNode::tell_udev(const char* action) const {
    std::ofstream("/sys/class/cuse/" + node_->name() + "/uevent") << action;
}

void CuseNode::hide() {
    if (std::exchange(hidden_, true) || files_.empty()) return;
    rename(node_->path().c_str(), hidden_path().c_str());
    tell_udev("remove");
}

bool CuseNode::show(Node& successor) {
    if (renameat2(AT_FDCWD, hidden_path().c_str(), AT_FDCWD, successor.path().c_str(),
                  RENAME_NOREPLACE) != 0)
        return false;
    node_ = {successor.device.shared_from_this(), &successor};
    hidden_ = false;
    tell_udev("add");
    return true;
}

bool CuseNode::is_in_dev() const {
    // A rival that took the same name and number first leaves our connection aborted.
    pollfd connection{fuse_session_fd(session_.get()), POLLIN, 0};
    if (poll(&connection, 1, 0) < 0 || connection.revents & POLLERR) return false;
    struct stat status{};
    return stat(node_->path().c_str(), &status) == 0 && S_ISCHR(status.st_mode) &&
           status.st_rdev == node_->rdev();
}

void CuseNode::receive() {
    static fuse_buf buffer{};  // libfuse allocates it once, for all sessions
    const int size = fuse_session_receive_buf(session_.get(), &buffer);
    loop_.closed_files().release_unmapped();
    if (size > 0)
        fuse_session_process_buf(session_.get(), &buffer);
    else if (size != -EINTR && size != -EAGAIN)
        watch_.reset();
}

CuseNode& CuseNode::of(fuse_req_t request) {
    return *static_cast<CuseNode*>(fuse_req_userdata(request));
}

CuseFile& CuseNode::file_of(fuse_req_t request, const fuse_file_info* info) {
    return *of(request).files_.at(info->fh);
}

// No exception may pass through libfuse, which is C.
template <class Handler>
void CuseNode::serve(fuse_req_t request, const Handler& handler) {
    if (!of(request).loop_.guarded("a CUSE request", handler)) fuse_reply_err(request, EIO);
}

void CuseNode::open(fuse_req_t request, fuse_file_info& info) {
    try {
        const pid_t process = process_of(fuse_req_ctx(request)->pid);
        info.fh = ++last_handle_;
        files_[info.fh] = std::make_unique<CuseFile>(loop_, node_->open(process), info.flags);
    } catch (const Refusal& refusal) {
        fuse_reply_err(request, refusal.error());
        return;
    }
    // If the client is gone, no release will come.
    if (fuse_reply_open(request, &info) != 0) files_.erase(info.fh);
}

const cuse_lowlevel_ops& CuseNode::operations() {
    static const cuse_lowlevel_ops operations = [] {
        cuse_lowlevel_ops ops{};
        ops.open = [](fuse_req_t request, fuse_file_info* info) {
            serve(request, [&] { of(request).open(request, *info); });
        };
        ops.release = [](fuse_req_t request, fuse_file_info* info) {
            CuseNode& node = of(request);
            node.files_.erase(info->fh);
            fuse_reply_err(request, 0);
            if (node.is_unused()) node.loop_.guarded("a CUSE release", node.on_unused_);
        };
        ops.read = [](fuse_req_t request, size_t size, off_t offset, fuse_file_info* info) {
            serve(request,
                  [&] { file_of(request, info).read(request, size, offset != 0, info->flags); });
        };
        ops.write = [](fuse_req_t request, const char*, size_t, off_t, fuse_file_info*) {
            fuse_reply_err(request, EINVAL);
        };
        ops.ioctl = [](fuse_req_t request, int command, void* argument, fuse_file_info* info,
                       unsigned flags, const void* in, size_t in_size, size_t out_size) {
            if (flags & FUSE_IOCTL_COMPAT) {  // a 32-bit client, whose structures differ
                fuse_reply_err(request, ENOTTY);
                return;
            }
            const CuseRound round{request,
                                  static_cast<u32>(command),
                                  reinterpret_cast<u64>(argument),
                                  {static_cast<const u8*>(in), in_size},
                                  out_size};
            serve(request, [&] { file_of(request, info).ioctl(round); });
        };
        ops.poll = [](fuse_req_t request, fuse_file_info* info, fuse_pollhandle* handle) {
            serve(request,
                  [&] { file_of(request, info).poll(request, info->poll_events, handle); });
        };
        return ops;
    }();
    return operations;
}

}  // namespace subdevsim
