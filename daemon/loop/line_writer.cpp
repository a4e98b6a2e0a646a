#include "daemon/loop/line_writer.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>
#include <climits>

namespace subdevsim {

LineWriter::LineWriter(Poller& poller, int fd, std::function<void(u64)> report_loss)
    : poller_(poller), fd_(fd), report_loss_(std::move(report_loss)) {
    struct stat status{};
    fstat(fd, &status);
    is_socket_ = S_ISSOCK(status.st_mode);
    if (!S_ISFIFO(status.st_mode) && !isatty(fd)) return;
    // O_NONBLOCK on the descriptor itself would reach every process that shares it.
    nonblocking_copy_.reset(open(fmt::format("/proc/self/fd/{}", fd).c_str(),
                                 O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    if (nonblocking_copy_) fd_ = nonblocking_copy_.get();
    may_block_ = !nonblocking_copy_;
}

LineWriter::~LineWriter() {
    constexpr int patience_ms = 1000;
    try {
        while (!backlog_.empty() && has_room_within(patience_ms)) flush();
        if (const u64 lost = lost_lines_ + backlog_.size()) report_loss_(lost);
    } catch (const std::exception&) {
        return;  // nowhere is left to say so
    }
}

bool LineWriter::write(std::string line) {
    if (lost_lines_ > 0 || backlog_bytes_ >= max_backlog_bytes) {
        ++lost_lines_;
        return true;
    }
    line += '\n';
    backlog_.push_back(std::move(line));
    backlog_bytes_ += backlog_.back().size();
    return flush();
}

bool LineWriter::has_room_within(int timeout_ms) const {
    pollfd output{fd_, POLLOUT, 0};
    return poll(&output, 1, timeout_ms) == 1;
}

ssize_t LineWriter::write_some(std::string_view text) const {
    if (is_socket_) return send(fd_, text.data(), text.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (!may_block_) return ::write(fd_, text.data(), text.size());
    // Another user's pipe or terminal cannot be opened anew. A pipe with any room takes this much.
    if (has_room_within(0))
        return ::write(fd_, text.data(), std::min<size_t>(text.size(), PIPE_BUF));
    errno = EAGAIN;
    return -1;
}

bool LineWriter::flush() {
    bool failed = false;
    while (!backlog_.empty()) {
        const std::string_view line = backlog_.front();
        const ssize_t size = write_some(line.substr(written_of_first_));
        if (size < 0 && errno == EAGAIN) {
            if (!room_) room_ = poller_.watch(fd_, EPOLLOUT, [this](u32) { flush(); });
            return true;
        }
        if (size > 0)
            written_of_first_ += static_cast<size_t>(size);
        else
            failed = true;
        if (size > 0 && written_of_first_ < line.size()) continue;
        backlog_bytes_ -= line.size();
        written_of_first_ = 0;
        backlog_.pop_front();
    }
    room_.reset();
    if (lost_lines_ > 0) report_loss_(std::exchange(lost_lines_, 0));
    return !failed;
}

}  // namespace subdevsim
