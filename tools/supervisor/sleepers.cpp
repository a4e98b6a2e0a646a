#include "tools/supervisor/sleepers.hpp"

#include <pthread.h>

#include <condition_variable>
#include <csignal>
#include <mutex>
#include <thread>

#include "tools/preload/channel.hpp"

namespace subdevsim::supervisor {
namespace {

const int wake_signal = SIGRTMAX;  // one that nobody sends to a whole job
constexpr std::chrono::milliseconds look_period{4};
constexpr std::chrono::milliseconds channel_idle_time{250};

struct Sleeper {
    const Trap* trap = nullptr;
    pthread_t thread{};
    u64 awaited = 0;
    bool was_seen = false;  // most calls are over before the next look
    std::atomic<bool> is_signalled = false;
};

std::mutex sleepers_mutex;
std::condition_variable sleepers_changed;
std::vector<Sleeper*> sleepers;
bool is_dormant = false;
bool has_had_sleeper = false;
thread_local Sleeper own_sleeper;

u64 pending_in(const std::string& status) {
    return proc_field(status, "SigPnd:", 16) | proc_field(status, "ShdPnd:", 16);
}

// A trapped thread sleeps interruptibly until a signal comes, and after that only killably.
void look_at(Sleeper& sleeper) {
    if (!std::exchange(sleeper.was_seen, true)) return;
    const std::string status = sleeper.trap->proc_text("status");
    if (status.find("\nState:\tD") != std::string::npos || !sleeper.trap->is_waiting())
        sleeper.is_signalled = true;
    if (sleeper.is_signalled || pending_in(status) & sleeper.awaited)
        pthread_kill(sleeper.thread, wake_signal);
}

[[noreturn]] void watch() {
    using Clock = std::chrono::steady_clock;
    for (Clock::duration spent{};;) {
        // However many sleep, looking at them takes only a small share of a core.
        std::this_thread::sleep_for(std::max<Clock::duration>(look_period, spent * 10));
        std::unique_lock lock(sleepers_mutex);
        const auto start = Clock::now();
        for (Sleeper* sleeper : sleepers) look_at(*sleeper);
        spent = Clock::now() - start;
        is_dormant = !std::exchange(has_had_sleeper, false) && sleepers.empty();
        const auto is_needed = [] { return !is_dormant; };
        if (!sleepers_changed.wait_for(lock, channel_idle_time, is_needed))
            preload::close_idle_channels();
        sleepers_changed.wait(lock, is_needed);
    }
}

}  // namespace

void may_sleep(const Trap& trap, u64 awaited) {
    const std::lock_guard lock(sleepers_mutex);
    own_sleeper.awaited = awaited;
    if (own_sleeper.trap) return;
    own_sleeper.trap = &trap;
    own_sleeper.thread = pthread_self();
    own_sleeper.was_seen = false;
    sleepers.push_back(&own_sleeper);
    has_had_sleeper = true;
    if (std::exchange(is_dormant, false)) sleepers_changed.notify_all();
}

bool was_signalled() {
    return own_sleeper.is_signalled;
}

void done_sleeping() {
    if (!own_sleeper.trap) return;
    const std::lock_guard lock(sleepers_mutex);
    own_sleeper.trap = nullptr;
    std::erase(sleepers, &own_sleeper);
    if (own_sleeper.is_signalled.exchange(false)) sleepers_changed.notify_all();
}

void end_calls_of_the_dead() {
    // The daemon may be unable to end a call at once, and nobody else has to suffer for that.
    constexpr int most_attempts = 100;
    std::unique_lock lock(sleepers_mutex);
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
        bool any = false;
        for (Sleeper* sleeper : sleepers) {
            if (sleeper == &own_sleeper || sleeper->trap->is_waiting()) continue;
            any = sleeper->is_signalled = true;
            pthread_kill(sleeper->thread, wake_signal);
        }
        if (!any) return;
        sleepers_changed.wait_for(lock, std::chrono::milliseconds(1));
    }
}

u64 pending_signals(const Trap& trap) {
    return pending_in(trap.proc_text("status"));
}

long outcome_of_sleep(long result) {
    return result < 0 && errno == EINTR && was_signalled() ? restart_if_asked : outcome(result);
}

void start_watching_sleepers() {
    struct sigaction action{};
    action.sa_handler = [](int) {};
    sigaction(wake_signal, &action, nullptr);
    std::thread(watch).detach();
}

}  // namespace subdevsim::supervisor
