#pragma once

#include <deque>

#include "daemon/control/control_service.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/machine/machine.hpp"
#include "drivers/catalog/builtin_boards.hpp"
#include "tests/fuzz/input.hpp"

namespace subdevsim::fuzz {

inline constexpr pid_t client_pid = 1000;

// The devices of one board file.
using Boards = std::vector<Board>;

// A host whose timers and rendering run only when told to, so that an input can be replayed.
class SteppedLoop : public EventLoop {
public:
    void log(const std::string& message) override;
    // What the daemon would only log is a finding here. The runtime prints the exception.
    void log_exception(const char* /*activity*/) noexcept override { std::terminate(); }
    Timer call_at(u64 time_ns, std::function<void()> callback) override;
    void in_background(std::function<void()> work, std::function<void(bool)> done) override;

    // Due or not, oldest first.
    void fire_timers();
    void finish_rendering();
    // Frames for which this says no fail without being drawn.
    std::function<bool()> is_worth_drawing;

private:
    std::map<u64, std::function<void()>> alarms_;
    u64 last_alarm_ = 0;
    std::deque<Worker::Job> jobs_;
};

// A daemon without its front ends.
struct Bench {
    SteppedLoop& loop;
    Machine machine;
    ControlService control;

    Bench(SteppedLoop& host, const Boards& boards);
    // Of all devices, plugged or not.
    std::vector<Node*> nodes() const;
};

// Runs `script` on a fresh bench, and then checks that all it took has been given back.
void on_bench(const Boards& boards, const std::function<void(Bench&)>& script);
// Whether the entity's frames are cheap to draw.
bool has_small_frames(const Entity& entity);
void replace_all(std::string& text, std::string_view from, std::string_view to);
const BuiltinBoard& builtin_named(std::string_view name);
std::string with_small_frames(const BuiltinBoard& board);
// A built-in board, with small frames.
const Boards& pick_board(Input& input);
// The words of a subcommand.
std::vector<std::string> pick_command(Input& input);
// Stands in for a dma-buf.
UniqueFd sealed_memory();

}  // namespace subdevsim::fuzz
