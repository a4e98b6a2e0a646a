#include "daemon/cuse/cuse_server.hpp"

#include "daemon/cuse/cuse_node.hpp"
#include "daemon/machine/numbering.hpp"

namespace subdevsim {

CuseServer::CuseServer(EventLoop& loop, Machine& machine, const Access& access)
    : loop_(loop), access_(access) {
    Numbering numbering = Numbering::beside_real_devices();
    numbering.reserve(machine.nodes());
    for (Node* node : machine.nodes()) register_under_free_name(*node, numbering);
}

CuseServer::~CuseServer() = default;

bool CuseServer::try_to_register(Node& node) {
    // A node cannot be destroyed from inside its own last release.
    const auto on_unused = [this] { cleanup_ = loop_.call_at(0, [this] { drop_unused_nodes(); }); };
    auto candidate = std::make_unique<CuseNode>(loop_, node, on_unused);
    if (!candidate->is_in_dev()) return false;
    // udev would get to it too, but only after we have reported ready.
    if (access_.group) access_.apply_to(node.path());
    nodes_[node.rdev()] = std::move(candidate);
    return true;
}

// Another daemon or a driver may take a name between our scan and its registration.
void CuseServer::register_under_free_name(Node& node, Numbering& numbering) {
    for (int attempt = 0; attempt < 64; ++attempt) {
        numbering.assign(node);
        if (try_to_register(node)) return;
    }
    throw std::runtime_error(
        "CUSE nodes do not appear in /dev, which has to be the machine's devtmpfs; "
        "in a container, use `subdevsim run -- CMD`");
}

void CuseServer::plug(const Machine::Slot& slot) {
    std::vector<Node*> homeless;
    for (Node& node : slot.device->nodes()) {
        const auto kept = nodes_.find(node.rdev());
        if (kept == nodes_.end() ? !try_to_register(node) : !kept->second->show(node))
            homeless.push_back(&node);
    }
    if (homeless.empty()) return;
    Numbering numbering = Numbering::beside_real_devices();
    for (Node* node : homeless) register_under_free_name(*node, numbering);
}

void CuseServer::unplug(const Machine::Slot& slot) {
    for (const Node& node : slot.device->nodes())
        if (const auto found = nodes_.find(node.rdev()); found != nodes_.end())
            found->second->hide();
    drop_unused_nodes();
}

void CuseServer::drop_unused_nodes() {
    std::erase_if(nodes_, [](const auto& entry) { return entry.second->is_unused(); });
}

}  // namespace subdevsim
