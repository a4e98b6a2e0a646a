#pragma once

#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/host.hpp"
#include "drivers/core/call/test_rig.hpp"

namespace subdevsim {

// Writes a line for each call: JSON to a file, and words to the log.
class Tracer {
public:
    // No path, no file.
    Tracer(Host& host, const std::string& path, bool to_log);

    void record(const CallRecord& record);

private:
    Host& host_;
    UniqueFd file_;
    bool to_log_;
};

}  // namespace subdevsim
