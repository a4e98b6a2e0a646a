#include "daemon/control/control_service.hpp"

#include "daemon/control/fault_gate.hpp"
#include "daemon/control/reports.hpp"
#include "daemon/control/scene_spec.hpp"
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
    : loop_(loop), machine_(machine) {
    for (const std::string& spec : options.faults) add_fault(spec);
    for (const std::string& text : options.scenes) {
        SceneSpec spec(text);
        spec.check_targets(machine_);
        spec.load(spec.open_files());
        spec.apply(machine_);
    }
    tracer_.emplace(loop, options.trace,
                    options.verbose);  // last, so a mistake keeps the old trace
    loop.set_test_rig(this);
}

ControlService::PendingCommand ControlService::execute(Command command, const Reply& reply) {
    if (command.from_administrator && command.words.size() == 2 && command.words[0] == "scene")
        return change_scene(std::move(command), reply);
    reply(answer_of([&] { return execute_now(command); }));
    return {};
}

ControlService::Answer ControlService::answer_of(const std::function<std::string()>& work) const {
    try {
        return {work()};
    } catch (const std::runtime_error& error) {
        return {error.what(), EINVAL};
    } catch (const std::exception& error) {
        loop_.log_exception("a command");
        return {fmt::format("the daemon met an internal error: {}", error.what()), EIO};
    }
}

ControlService::PendingCommand ControlService::change_scene(Command command, const Reply& reply) {
    std::shared_ptr<SceneSpec> spec;
    const Answer checked_spec = answer_of([&] {
        spec = std::make_shared<SceneSpec>(command.words[1]);
        spec->check_targets(machine_);
        if (!spec->has_file()) spec->apply(machine_);
        return std::string();
    });
    if (checked_spec.error || !spec->has_file()) {
        reply(checked_spec);
        return {};
    }

    struct Loading {
        Attachments attachments;
        Reply reply;
        std::exception_ptr failure{};
    };
    const auto loading = std::make_shared<Loading>(Loading{std::move(command.attachments), reply});
    const auto load = [spec, loading] {
        try {
            spec->load(loading->attachments.take());
        } catch (const std::exception&) {
            loading->failure = std::current_exception();
        }
    };
    const auto finish = [this, spec, loading](bool has_run) {
        const Reply waiting = std::exchange(loading->reply, nullptr);
        if (!waiting) return;
        waiting(answer_of([&] {
            if (!has_run) throw std::runtime_error("the daemon cannot start a thread");
            if (loading->failure) std::rethrow_exception(loading->failure);
            spec->apply(machine_);
            return std::string();
        }));
    };
    loop_.on_own_thread({load, finish});
    return PendingCommand([loading] { loading->reply = nullptr; });
}

std::string ControlService::execute_now(const Command& request) {
    const std::vector<std::string>& words = request.words;
    const std::string& command = words.front();
    const std::string operand = words.size() > 1 ? words[1] : "";
    if (command == "explain") return explain(machine_);
    if (command == "status") return status_as_text(machine_);
    if (command == "status-json") return status_as_json(machine_);
    if (command == "fault-list") return list_faults();
    if (!request.from_administrator)
        throw std::runtime_error(
            "only root and the daemon's own user may set faults and scenes, plug and unplug");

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
