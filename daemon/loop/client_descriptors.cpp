#include "daemon/loop/client_descriptors.hpp"

#include <sys/socket.h>

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include "drivers/core/video/buffer_memory.hpp"

namespace subdevsim {
namespace {

class Closer {
public:
    // It is never destroyed, since its threads may outlast main().
    static Closer& instance() {
        static auto* const closer = new Closer;
        return *closer;
    }

    void add(int fd, pid_t client) {
        const std::scoped_lock lock(mutex_);
        Queue& queue = queues_[client];
        queue.descriptors.push_back(fd);
        if (queue.has_thread || threads_ == max_closing_threads) return;
        std::thread([this, client] { work(client); }).detach();
        queue.has_thread = true;
        ++threads_;
    }

    size_t pending(pid_t client) {
        const std::scoped_lock lock(mutex_);
        const auto found = queues_.find(client);
        return found == queues_.end() ? 0 : found->second.descriptors.size();
    }

private:
    struct Queue {
        std::deque<int> descriptors;
        bool has_thread = false;
    };

    // Empties this client's queue, and then any that found no thread.
    void work(pid_t client) {
        std::unique_lock lock(mutex_);
        for (auto entry = queues_.find(client); entry != queues_.end();) {
            Queue& queue = entry->second;
            queue.has_thread = true;
            for (; !queue.descriptors.empty(); queue.descriptors.pop_front()) {
                const int fd = queue.descriptors.front();
                lock.unlock();
                close(fd);
                lock.lock();
            }
            queues_.erase(entry);
            entry = std::ranges::find_if(
                queues_, [](const auto& other) { return !other.second.has_thread; });
        }
        --threads_;
    }

    std::mutex mutex_;
    std::map<pid_t, Queue> queues_;
    size_t threads_ = 0;
};

bool has_unread_packets(int socket) {
    // An empty packet would look like the end of the stream, but for the credentials that it has.
    const int enable = 1;
    setsockopt(socket, SOL_SOCKET, SO_PASSCRED, &enable, sizeof enable);
    msghdr message{};
    ssize_t size = recvmsg(socket, &message, MSG_PEEK | MSG_DONTWAIT);
    if (size < 0 && errno == ECONNRESET) size = recvmsg(socket, &message, MSG_PEEK | MSG_DONTWAIT);
    return size >= 0 && (message.msg_flags & (MSG_TRUNC | MSG_CTRUNC)) != 0;
}

}  // namespace

void close_in_background(UniqueFd fd, pid_t client) {
    if (!fd) return;
    try {
        Closer::instance().add(fd.release(), client);
    } catch (const std::exception&) {
        return;  // it waits for the next thread; even a leak would be better than a hang
    }
}

bool has_too_many_pending_closes(pid_t client) {
    return Closer::instance().pending(client) >= max_pending_closes;
}

ClientSocket::~ClientSocket() {
    if (!fd_) return;
    shutdown(get(), SHUT_RDWR);  // the client sees the end now, and can send no more
    if (has_unread_packets(get())) close_in_background(std::move(fd_), client_);
}

UniqueFd screened(UniqueFd fd, pid_t client) {
    int domain = 0;
    socklen_t size = sizeof domain;
    if (!fd ||
        (getsockopt(fd.get(), SOL_SOCKET, SO_DOMAIN, &domain, &size) == 0 && domain == AF_UNIX) ||
        BufferMemory::can_import(fd.get()))
        return fd;
    close_in_background(std::move(fd), client);
    return {};
}

}  // namespace subdevsim
