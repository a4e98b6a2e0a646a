#pragma once

#include <map>
#include <memory>

#include "daemon/loop/access.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/machine/front_end.hpp"

namespace subdevsim {

class CuseNode;
class Numbering;

// The front end that gives every node a real character device.
class CuseServer : public FrontEnd {
public:
    // Numbers the machine's nodes and registers them.
    CuseServer(EventLoop& loop, Machine& machine, const Access& access);
    ~CuseServer() override;

    void plug(const Machine::Slot& slot) override;
    void unplug(const Machine::Slot& slot) override;

private:
    bool try_to_register(Node& node);
    void register_under_free_name(Node& node, Numbering& numbering);
    void drop_unused_nodes();

    EventLoop& loop_;
    Access access_;
    std::map<dev_t, std::unique_ptr<CuseNode>> nodes_;
    Timer cleanup_;
};

}  // namespace subdevsim
