#include "daemon/control/control_service.hpp"

#include "daemon/control/fault_gate.hpp"
#include "daemon/control/reports.hpp"
#include "daemon/explain/explain.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/video/pipeline.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {
namespace {

constexpr size_t max_faults = 1024;

bool is_on_board(const Fault& fault, const Device& device) {
    return !fault.board || fault.board == device.info().board;
}

}  // namespace

ControlService::ControlService(EventLoop& loop, Machine& machine, const DaemonOptions& options)
    : machine_(machine) {
    for (const std::string& spec : options.faults) add_fault(spec);
    tracer_.emplace(loop, options.trace,
                    options.verbose);  // last, so a mistake keeps the old trace
    loop.set_test_rig(this);
}

std::string ControlService::execute(const std::vector<std::string>& words, bool administrator) {
    const std::string& command = words.front();
    const std::string operand = words.size() > 1 ? words[1] : "";
    if (command == "explain") return explain(machine_);
    if (command == "status") return status_as_text(machine_);
    if (command == "status-json") return status_as_json(machine_);
    if (command == "fault-list") return list_faults();
    if (!administrator)
        throw std::runtime_error(
            "only root and the daemon's own user may set faults, plug and unplug");

    if (command == "fault-add") return add_fault(operand);
    if (command == "fault-clear")
        faults_.clear();
    else if (command == "plug" || command == "unplug")
        machine_.set_plugged(operand, command == "plug");
    else
        throw std::runtime_error("the daemon does not know the command " + quote(command));
    return {};
}

std::string ControlService::add_fault(const std::string& spec) {
    if (faults_.size() == max_faults)
        throw std::runtime_error(fmt::format("there can be at most {} faults", max_faults));
    faults_.push_back(Fault::parse(spec, machine_));
    faults_.back().id = ++last_fault_id_;
    return {};
}

std::string ControlService::list_faults() const {
    std::string text;
    for (const Fault& fault : faults_)
        text += fmt::format("{}\t{}\tseen {}\tfired {}\n", fault.id, quote(fault.spec), fault.seen,
                            fault.fired);
    return text;
}

std::unique_ptr<CallGate> ControlService::gate_for(OpenFile& file, const Operation& operation) {
    CallFault result;
    const Entity* entity = file.node().entity;
    for (Fault& fault : faults_) {
        const bool matches = fault.frame == FrameFault::none && is_on_board(fault, file.device()) &&
                             (!fault.entity || (entity && entity->name() == fault.entity)) &&
                             fault.request.value_or(operation.request) == operation.request &&
                             !operation.continues_read;
        if (!matches || !fault.fires()) continue;
        result.delay_ns += fault.delay_ns;
        if (!result.error) result = {result.delay_ns, fault.error, fault.id};
    }
    if (!result.delay_ns && !result.error) return nullptr;
    return std::make_unique<FaultGate>(file, result);
}

void ControlService::on_invalid_pipeline(VideoNode& capture, int error) {
    capture.device().host().log(explain_refusal(machine_, capture, error));
    board_hint_.on_explained_refusal();
}

void ControlService::record(const CallRecord& record) {
    board_hint_.record(record);
    tracer_->record(record);
}

FrameFault ControlService::fault_for(const VideoNode& capture, const Pipeline& pipeline) {
    FrameFault result = FrameFault::none;
    for (Fault& fault : faults_) {
        const auto is_named = [&](const Pipeline::End& end) {
            return end.entity->name() == fault.entity;
        };
        const bool matches = fault.frame != FrameFault::none &&
                             is_on_board(fault, capture.device()) &&
                             (!fault.entity || std::ranges::any_of(pipeline.streams, is_named));
        if (matches && fault.fires() && result == FrameFault::none) result = fault.frame;
    }
    return result;
}

}  // namespace subdevsim
