#pragma once

#include "daemon/clone/node_formats.hpp"

namespace subdevsim::clone {

// A dump's device, with what follows from its graph. Entities are known by their index.
class Graph {
public:
    explicit Graph(const dump::DeviceDump& device);

    const dump::DeviceDump& device() const { return device_; }
    size_t size() const { return device_.entities.size(); }
    const dump::EntityInfo& operator[](size_t index) const { return device_.entities[index]; }

    // What links call the entity.
    std::string key_of(size_t index) const;
    // Those that it has a link from, or to.
    const std::vector<size_t>& upstream(size_t index) const { return upstream_[index]; }
    const std::vector<size_t>& downstream(size_t index) const { return downstream_[index]; }
    // The bus format that a video node is meant for.
    std::optional<Format> bus_format(size_t node) const { return node_formats_.of(node); }

    bool is_video_node(size_t index) const;
    bool is_output(size_t index) const;
    // A chip beside the system's own, which has a driver of its own.
    bool is_external(size_t index) const;
    bool is_bridge(size_t index) const;
    bool is_sensor(size_t index) const;
    // The external entities that links lead from, to this one.
    std::vector<size_t> external_sources(size_t index) const;

private:
    const dump::DeviceDump& device_;
    NodeFormats node_formats_;
    std::map<std::string, int> name_counts_;
    std::vector<std::vector<size_t>> upstream_;
    std::vector<std::vector<size_t>> downstream_;
};

// The bus and the address in a name like "imx219 10-0010".
std::optional<std::pair<u32, u32>> i2c_client_of(const std::string& name);

}  // namespace subdevsim::clone
