#pragma once

#include <deque>
#include <functional>
#include <string>

#include "daemon/loop/poller.hpp"

namespace subdevsim {

// Writes lines without waiting for their reader. A line goes out at once if there is room, and
// otherwise joins a backlog. Once that is full, lines are lost until it has drained.
class LineWriter {
public:
    static constexpr size_t max_backlog_bytes = 4 << 20;

    // `fd` stays the caller's, and keeps its flags. `report_loss` comes when the gap has ended.
    LineWriter(Poller& poller, int fd, std::function<void(u64 lines)> report_loss);
    LineWriter(const LineWriter&) = delete;
    LineWriter& operator=(const LineWriter&) = delete;
    // Writes the backlog for as long as the reader keeps taking some.
    ~LineWriter();

    // Adds the newline. False if the descriptor has failed, and not just filled up.
    bool write(std::string line);

private:
    ssize_t write_some(std::string_view text) const;
    bool flush();
    bool has_room_within(int timeout_ms) const;

    Poller& poller_;
    int fd_;
    UniqueFd nonblocking_copy_;
    bool is_socket_ = false;
    bool may_block_ = false;
    std::function<void(u64)> report_loss_;
    std::deque<std::string> backlog_;
    size_t backlog_bytes_ = 0;
    size_t written_of_first_ = 0;
    u64 lost_lines_ = 0;
    Watch room_;
};

}  // namespace subdevsim
