#pragma once

#include <optional>

#include "daemon/loop/event_loop.hpp"
#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/test_rig.hpp"

namespace subdevsim {

// Writes a line for each call: JSON to a file, and words to the log.
class Tracer {
public:
    // No path, no file.
    Tracer(EventLoop& loop, const std::string& path, bool to_log);

    void record(const CallRecord& record);

private:
    Host& host_;
    UniqueFd file_;
    std::optional<LineWriter> writer_;
    bool to_log_;
};

}  // namespace subdevsim
