#include "daemon/socket/uevents.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <linux/netlink.h>

#include <array>
#include <cstring>

#include "daemon/socket/device_tree.hpp"
#include "daemon/socket/socket_pairs.hpp"
#include "daemon/socket/udev_record.hpp"
#include "daemon/socket/wire.hpp"

namespace subdevsim {
namespace {

constexpr u32 kernel_group = 1;
constexpr u32 udev_group = 2;

// MurmurHash2 with seed 0, by which a monitor's socket filter knows a subsystem or a tag.
u32 filter_hash(std::string_view text) {
    constexpr u32 factor = 0x5bd1e995;
    auto hash = static_cast<u32>(text.size());
    while (!text.empty()) {
        u32 word = 0;
        const size_t taken = text.copy(reinterpret_cast<char*>(&word), sizeof word);
        text.remove_prefix(taken);
        if (taken < sizeof word) {
            hash = (hash ^ word) * factor;
        } else {
            word *= factor;
            hash = hash * factor ^ (word ^ word >> 24) * factor;
        }
    }
    hash = (hash ^ hash >> 13) * factor;
    return hash ^ hash >> 15;
}

std::string udev_message(std::string_view subsystem, const std::vector<std::string>& tags,
                         const std::string& properties) {
    u64 tag_bloom = 0;
    for (const std::string& tag : tags)
        for (const u32 shift : {0U, 6U, 12U, 18U})
            tag_bloom |= u64{1} << (filter_hash(tag) >> shift & 63);
    constexpr u32 header_size = 40;
    const struct {
        char prefix[8];
        u32 magic, header_size, properties_offset, properties_size, subsystem_hash, devtype_hash,
            tag_bloom_high, tag_bloom_low;
    } header{"libudev",
             htonl(0xfeedcafe),
             header_size,
             header_size,
             static_cast<u32>(properties.size()),
             htonl(filter_hash(subsystem)),
             0,
             htonl(static_cast<u32>(tag_bloom >> 32)),
             htonl(static_cast<u32>(tag_bloom))};
    static_assert(sizeof header == header_size);
    return std::string(reinterpret_cast<const char*>(&header), sizeof header) + properties;
}

}  // namespace

UniqueFd Uevents::add_monitor(bool from_kernel, pid_t client) {
    Charge charge = loop_.quotas().charge(client, Resource::open_files);
    auto [ours, theirs] = socket_pair();
    // The library knows our messages by their sender's name.
    name_socket(ours.get(), std::string(wire::uevent_name_prefix, wire::uevent_name_prefix_size) +
                                (from_kernel ? '1' : '2'));
    const int room = 4 << 20;
    setsockopt(ours.get(), SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
    const u64 key = ++last_monitor_;
    auto hangup = loop_.watch(ours.get(), 0, [this, key](u32) {
        monitors_.erase(key);
        if (!monitors_.empty()) return;
        real_events_watch_.reset();
        real_events_.reset();
    });
    monitors_.emplace(key,
                      Monitor{std::move(ours), from_kernel, std::move(charge), std::move(hangup)});
    if (!real_events_) listen_to_real_events();
    return std::move(theirs);
}

void Uevents::announce(const Node& node, const std::string& platform_name, bool added) {
    const std::string device_path = DeviceTree::device_path(node, platform_name);
    const UdevRecord record = UdevRecord::of_node(node, platform_name);
    const char* action = added ? "add" : "remove";
    const char* subsystem = node.kind == NodeKind::media ? "media" : "video4linux";
    ++sequence_;
    const auto properties = [&](const std::string& name) {
        return fmt::format(
            "ACTION={1}{0}DEVPATH={2}{0}SUBSYSTEM={3}{0}MAJOR={4}{0}MINOR={5}{0}DEVNAME={6}{0}"
            "SEQNUM={7}{0}",
            '\0', action, device_path, subsystem, node_major(node.kind), node.minor, name,
            sequence_);
    };
    send_to_monitors(fmt::format("{}@{}{}{}", action, device_path, '\0', properties(node.name())),
                     true);
    send_to_monitors(
        udev_message(subsystem, record.tags, properties(node.path()) + record.event_text()), false);
}

// A monitor that does not read loses events, as it would with netlink.
void Uevents::send_to_monitors(std::string_view message, bool from_kernel) const {
    for (const auto& [key, monitor] : monitors_)
        if (monitor.from_kernel == from_kernel)
            send(monitor.socket.get(), message.data(), message.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
}

// Where netlink is not to be had, the client would have had no real events either.
void Uevents::listen_to_real_events() {
    UniqueFd fd(
        socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT));
    const sockaddr_nl groups{AF_NETLINK, 0, 0, kernel_group | udev_group};
    if (!fd || bind(fd.get(), reinterpret_cast<const sockaddr*>(&groups), sizeof groups) != 0)
        return;
    real_events_ = std::move(fd);
    real_events_watch_ =
        loop_.watch(real_events_.get(), EPOLLIN, [this](u32) { forward_real_event(); });
}

void Uevents::forward_real_event() {
    using namespace std::string_view_literals;
    std::array<char, 16384> buffer;
    sockaddr_nl sender{};
    socklen_t sender_size = sizeof sender;
    const ssize_t size = recvfrom(real_events_.get(), buffer.data(), buffer.size(), 0,
                                  reinterpret_cast<sockaddr*>(&sender), &sender_size);
    if (size <= 0 || sender.nl_groups == 0) return;  // only the privileged can send to a group
    const std::string_view message(buffer.data(), static_cast<size_t>(size));
    for (const std::string_view hidden : {"\0SUBSYSTEM=video4linux\0"sv, "\0SUBSYSTEM=media\0"sv})
        if (message.find(hidden) != std::string_view::npos) return;
    send_to_monitors(message, sender.nl_groups == kernel_group);
}

}  // namespace subdevsim
