#pragma once

#include <unordered_map>

#include "daemon/cuse/cuse_file.hpp"
#include "daemon/loop/event_loop.hpp"
#include "drivers/core/media/node.hpp"

namespace subdevsim {

// One character device, which lasts as long as this object.
class CuseNode {
public:
    CuseNode(EventLoop& loop, Node& node, std::function<void()> on_unused);
    ~CuseNode();

    // The kernel reports success even where a real node already has the name.
    bool is_in_dev() const;

    // Ending the session would give open files ENOTCONN, where an unplugged device gives ENODEV.
    // So it goes on until they are closed, with its node moved out of sight.
    void hide();
    // Serves this node's successor. False if its name has been taken meanwhile.
    bool show(Node& successor);
    bool is_unused() const { return hidden_ && files_.empty(); }

private:
    static const cuse_lowlevel_ops& operations();
    static CuseNode& of(fuse_req_t request);
    static CuseFile& file_of(fuse_req_t request, const fuse_file_info* info);
    template <class Handler>
    static void serve(fuse_req_t request, const Handler& handler);
    void open(fuse_req_t request, fuse_file_info& info);
    void receive();

    std::string hidden_path() const { return "/dev/.subdevsim-" + node_->name(); }
    void tell_udev(const char* action) const;

    EventLoop& loop_;
    std::shared_ptr<Node> node_;  // keeps its device alive
    std::function<void()> on_unused_;
    bool hidden_ = false;
    std::unique_ptr<fuse_session, decltype(&fuse_session_destroy)> session_;
    std::unordered_map<u64, std::unique_ptr<CuseFile>> files_;
    u64 last_handle_ = 0;
    Watch watch_;
};

}  // namespace subdevsim
