#pragma once

#include <functional>
#include <string>
#include <vector>

#include "daemon/control/attachments.hpp"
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

    struct Command {
        std::vector<std::string> words;
        Attachments attachments;
        bool from_administrator;  // only such a client may change anything
    };
    // The text to print, or with an error the message.
    struct Answer {
        std::string text;
        int error = 0;
    };
    using Reply = std::function<void(const Answer&)>;
    // Dropping it abandons a command that has not been answered, which then changes nothing.
    using PendingCommand = Token<struct PendingCommandKind>;

    // Calls `reply` once: now, or when the command's files have been decoded.
    PendingCommand execute(Command command, const Reply& reply);

    bool has_faults() const override { return !faults_.empty(); }
    std::unique_ptr<CallGate> gate_for(OpenFile& file, const Operation& operation) override;
    FrameFault fault_for(const VideoNode& capture, const Pipeline& pipeline) override;
    void on_invalid_pipeline(VideoNode& capture, int error) override;
    void record(const CallRecord& record) override;

private:
    Answer answer_of(const std::function<std::string()>& work) const;
    std::string execute_now(const Command& request);
    PendingCommand change_scene(Command command, const Reply& reply);
    std::string add_fault(const std::string& spec);
    std::string list_faults() const;

    EventLoop& loop_;
    Machine& machine_;
    std::vector<Fault> faults_;
    u32 last_fault_id_ = 0;
    std::optional<Tracer> tracer_;
    BoardHint board_hint_;
};

}  // namespace subdevsim
