#pragma once

#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "daemon/loop/client_descriptors.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/socket/wire.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/node.hpp"

namespace subdevsim {

// A descriptor that is readable exactly while a file has one of some poll events.
class ReadyFlag {
public:
    ReadyFlag(OpenFile& file, u32 events);

    UniqueFd share() const;
    u32 ready() const { return file_.readiness(events_); }

private:
    void refresh();

    OpenFile& file_;
    u32 events_;
    // Not an eventfd: a client could make that block, and with it the daemon.
    UniqueFd raising_end_;
    UniqueFd shared_end_;
    bool raised_ = false;
    Subscription changes_;
};

// The open files of socket clients. Each is a socket pair, so the kernel does the counting of
// dup, fork and exit, and tells us when the last reference goes.
class SocketFiles {
public:
    struct EpollEntry {
        ReadyFlag flag;
        u64 id;
        u64 client_data;
        int number;
        pid_t client;
    };
    struct File {
        std::shared_ptr<OpenFile> open_file;
        ClientSocket our_end;
        Watch hangup;
        std::map<u32, ReadyFlag> poll_flags;                     // by events
        std::vector<std::shared_ptr<EpollEntry>> epoll_entries;  // the oldest first
        std::shared_ptr<UniqueFd> node_lock_file{};
        UniqueFd lock_file{};
    };

    explicit SocketFiles(EventLoop& loop);

    // Returns the client's end.
    UniqueFd open(Node& node, int flags, pid_t client);
    // An open file that the daemon knows no more of than its name.
    static UniqueFd open_nameplate(dev_t rdev, int flags);
    // Refuses unless the descriptor is a client's end.
    File& find(int fd);
    // A client's close() or munmap() has to take effect before its next request does.
    void reap_closed();

    UniqueFd lock_file(File& file);
    UniqueFd poll_flag(File& file, u32 events);
    const EpollEntry& add_epoll_entry(File& file, const wire::EpollAdd& request,
                                      std::span<const u8> listed_ids, pid_t client);
    static void drop_epoll_entry(File& file, const wire::EpollDrop& request,
                                 std::span<const u8> listed_ids);
    std::shared_ptr<EpollEntry> find_epoll_entry(u64 id) const;

private:
    void on_last_close(u64 cookie);

    EventLoop& loop_;
    Poller hangups_;
    Watch hangups_watch_;
    std::unordered_map<u64, std::weak_ptr<EpollEntry>> epoll_ids_;
    std::map<const Node*, std::weak_ptr<UniqueFd>> node_lock_files_;
    std::unordered_map<u64, File> files_;  // by the socket cookie of the client's end
};

}  // namespace subdevsim
