#pragma once

#include <string>
#include <vector>

#include "daemon/control/daemon_options.hpp"
#include "daemon/control/fault.hpp"
#include "daemon/control/tracer.hpp"
#include "daemon/explain/board_hint.hpp"
#include "daemon/machine/machine.hpp"

namespace subdevsim {

// Carries out the subcommands that talk to a running daemon, and is the engine's test rig.
class ControlService : public TestRig {
public:
    ControlService(EventLoop& loop, Machine& machine, const DaemonOptions& options);

    // Returns the text to print, and throws with the message for a failure. Only an administrator
    // may break things.
    std::string execute(const std::vector<std::string>& words, bool administrator);

    bool has_faults() const override { return !faults_.empty(); }
    std::unique_ptr<CallGate> gate_for(OpenFile& file, const Operation& operation) override;
    FrameFault fault_for(const VideoNode& capture, const Pipeline& pipeline) override;
    void on_invalid_pipeline(VideoNode& capture, int error) override;
    void record(const CallRecord& record) override;

private:
    std::string add_fault(const std::string& spec);
    std::string list_faults() const;

    Machine& machine_;
    std::vector<Fault> faults_;
    u32 last_fault_id_ = 0;
    std::optional<Tracer> tracer_;
    BoardHint board_hint_;
};

}  // namespace subdevsim
