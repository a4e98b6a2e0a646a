#pragma once

#include <map>
#include <memory>

#include "daemon/loop/access.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/machine/machine.hpp"

namespace subdevsim {

class CuseNode;
class Numbering;

// The front end that gives every node a real character device.
class CuseServer {
public:
    // Numbers the machine's nodes and registers them.
    CuseServer(EventLoop& loop, Machine& machine, const Access& access);
    ~CuseServer();

private:
    bool try_to_register(Node& node);
    void register_under_free_name(Node& node, Numbering& numbering);
    void plug(Device& device);
    void unplug(Device& device);
    void drop_unused_nodes();

    EventLoop& loop_;
    Access access_;
    std::map<dev_t, std::unique_ptr<CuseNode>> nodes_;
    Subscription plugs_;
    Timer cleanup_;
};

}  // namespace subdevsim
