#pragma once

#include <deque>

#include "drivers/core/call/test_rig.hpp"

namespace subdevsim {

// Tells the user of a program that expects a webcam, and so knows nothing of pipelines, that the
// mend is another board.
class BoardHint {
public:
    // The call in progress will fail, and the log has just said why.
    void on_explained_refusal() { refusal_explained_ = true; }
    // Sees every call, and logs the hint after such a program's EPIPE.
    void record(const CallRecord& record);

private:
    bool knows_pipelines(pid_t pid) const;

    // The latest processes to have used a sub-device or changed a link.
    std::deque<pid_t> configurers_;
    bool refusal_explained_ = false;
};

}  // namespace subdevsim
