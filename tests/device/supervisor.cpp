// What only the front end that works on system calls has to get right.
#include <poll.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/signalfd.h>
#include <sys/time.h>
#include <sys/wait.h>

#include <csignal>
#include <future>

#include "tests/support/clients.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {

namespace {

volatile sig_atomic_t caught_signals = 0;

void count_signals(int number, int flags) {
    struct sigaction action{};
    action.sa_handler = [](int) { caught_signals = caught_signals + 1; };
    action.sa_flags = flags;
    sigaction(number, &action, nullptr);
}

sigset_t block_only(int number) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    sigprocmask(SIG_SETMASK, &set, nullptr);
    return set;
}

Outcome supervised(const std::string& script, const Words& arguments = {}) {
    return cli(Words{"run", "-b", "webcam", "--intercept", "syscalls", "--", "sh", "-c", script} +
               arguments);
}

}  // namespace

TEST_CASE("A storm of signals neither repeats an ioctl nor loses a frame", "[signals][preload]") {
    const Rig rig(Words{"webcam"}, {"--clock", "free"});
    CHECK(succeeds_in_fork([&] {
        count_signals(SIGALRM, SA_RESTART);
        const itimerval often{{0, 300}, {0, 300}};
        setitimer(ITIMER_REAL, &often, nullptr);
        VideoNode node(rig.path("Capture"));
        node.set_format("YUYV/320x240");
        node.start(4, MMAP);
        // NOLINTNEXTLINE(bugprone-inc-dec-in-conditions): the condition is that of CHECK
        for (u32 expected = 0; expected < 200; ++expected) {
            // The kernel never restarts a poll that has to wait.
            pollfd entry{node.fd(), POLLIN, 0};
            while (poll(&entry, 1, -1) < 0)
                if (errno != EINTR) return false;
            if (node.next().sequence != expected) return false;
        }
        return caught_signals > 0;
    }));
}

TEST_CASE("A wait on a node lets through the signals that its mask unblocks",
          "[signals][preload]") {
    const Rig rig("webcam");
    CHECK(succeeds_in_fork([&] {
        const VideoNode node(rig.path("Capture"));
        count_signals(SIGALRM, SA_RESTART);
        block_only(SIGALRM);
        const itimerval soon{{}, {0, 20'000}};
        setitimer(ITIMER_REAL, &soon, nullptr);
        sigset_t mask;
        sigemptyset(&mask);
        pollfd entry{node.fd(), POLLPRI, 0};
        const bool was_interrupted = ppoll(&entry, 1, nullptr, &mask) == -1 && errno == EINTR;
        sigprocmask(SIG_BLOCK, nullptr, &mask);
        return was_interrupted && caught_signals == 1 && sigismember(&mask, SIGALRM) == 1;
    }));
}

TEST_CASE("A signalfd works in the same poll or epoll set as a node", "[signals][preload]") {
    const Rig rig("webcam");
    CHECK(succeeds_in_fork([&] {
        const VideoNode node(rig.path("Capture"));
        const sigset_t alarm = block_only(SIGALRM);
        const UniqueFd signals(signalfd(-1, &alarm, 0));
        const UniqueFd set(epoll_create1(0));
        epoll_event event{EPOLLPRI, {.u64 = 1}};
        epoll_ctl(set.get(), EPOLL_CTL_ADD, node.fd(), &event);
        event = {EPOLLIN, {.u64 = 2}};
        epoll_ctl(set.get(), EPOLL_CTL_ADD, signals.get(), &event);

        const itimerval soon{{}, {0, 20'000}};
        setitimer(ITIMER_REAL, &soon, nullptr);
        event = {};
        pollfd entries[] = {{node.fd(), POLLPRI, 0}, {signals.get(), POLLIN, 0}};
        return epoll_wait(set.get(), &event, 1, -1) == 1 && event.data.u64 == 2 &&
               poll(entries, 2, -1) == 1 && entries[1].revents == POLLIN;
    }));
}

TEST_CASE("A signalfd in an epoll set with a node reports each signal once", "[signals][preload]") {
    const Rig rig("webcam");
    CHECK(succeeds_in_fork([&] {
        // A mapping makes the supervisor get a SIGCHLD of its own.
        VideoNode node(rig.path("Capture"));
        node.allocate(2, MMAP);
        const sigset_t child = block_only(SIGCHLD);
        const UniqueFd signals(signalfd(-1, &child, SFD_NONBLOCK));
        const UniqueFd set(epoll_create1(0));
        epoll_event events[] = {{EPOLLPRI, {.u64 = 1}}, {EPOLLIN, {.u64 = 2}}};
        epoll_ctl(set.get(), EPOLL_CTL_ADD, node.fd(), &events[0]);
        epoll_ctl(set.get(), EPOLL_CTL_ADD, signals.get(), &events[1]);
        raise(SIGCHLD);
        signalfd_siginfo info{};
        return epoll_wait(set.get(), events, 2, -1) == 1 &&
               read(signals.get(), &info, sizeof info) > 0 &&
               epoll_wait(set.get(), events, 2, 0) == 0;
    }));
}

TEST_CASE("A mapping that a debugger prevents leaves no descriptor behind", "[syscalls]") {
    const Rig rig("webcam");
    CHECK(succeeds_in_fork([&] {
        VideoNode node(rig.path("Capture"));
        node.allocate(2, MMAP);
        const int first_free = UniqueFd(dup(node.fd())).get();
        if (ptrace(PTRACE_TRACEME, 0, 0, 0) != 0) return false;
        return mmap(nullptr, 4096, PROT_READ, MAP_SHARED, node.fd(), 0) == MAP_FAILED &&
               errno == ENODEV && UniqueFd(dup(node.fd())).get() == first_free;
    }));
}

TEST_CASE("A thread that already waits on an epoll set gets a new node's own data", "[preload]") {
    const Rig rig("webcam");
    const UniqueFd set(epoll_create1(EPOLL_CLOEXEC));
    std::atomic<pid_t> thread = 0;
    auto waiter = std::async(std::launch::async, [&] {
        epoll_event event{};
        thread = gettid();
        return epoll_wait(set.get(), &event, 1, 20'000) == 1 ? u64{event.data.u64} : 0;
    });
    REQUIRE(eventually([&] {
        return thread != 0 &&
               read_file(fmt::format("/proc/self/task/{}/wchan", thread.load())).find("poll") !=
                   std::string::npos;
    }));
    VideoNode node(rig.path("Capture"));
    node.start();
    epoll_event event{EPOLLIN, {.u64 = 42}};
    REQUIRE(epoll_ctl(set.get(), EPOLL_CTL_ADD, node.fd(), &event) == 0);
    CHECK(waiter.get() == 42);
}

TEST_CASE("A program that has mapped a buffer can still be traced", "[syscalls]") {
    const Rig rig("webcam");
    CHECK(succeeds_in_fork([&] {
        VideoNode node(rig.path("Capture"));
        node.allocate(2, MMAP);
        return eventually([] {
            return read_file("/proc/self/status").find("TracerPid:\t0\n") != std::string::npos;
        });
    }));
}

TEST_CASE("`--intercept syscalls` gives the command's status, and its devices after env -i",
          "[library]") {
    CHECK(supervised("exit 7").status == 7);
    CHECK(supervised("kill -TERM $$").status == 128 + SIGTERM);
    CHECK(cli({"run", "--intercept", "syscalls", "--", "no-such-program"}).status == 127);
    CHECK(supervised("env -i sh -c 'cd /sys/class/video4linux/video0 && cat name ../../../product'")
              .out == "Capture\n" + output_of({subdevsim_path, "run", "-b", "webcam", "--", "cat",
                                               "/sys/class/video4linux/video0/device/../product"}));

    Process run({subdevsim_path, "run", "--intercept", "syscalls", "--", "sh", "-c",
                 "trap 'exit 9' TERM; echo ready; while :; do sleep 0.02; done"});
    run.wait_for_output("ready");
    run.signal(SIGTERM);
    CHECK(run.wait().status == 9);
}

TEST_CASE("Signals to the whole job leave the supervisor at work", "[library]") {
    CHECK(supervised("for s in HUP INT QUIT TERM PIPE TSTP; do kill -$s $PPID; done; "
                     "cat /sys/class/video4linux/video0/name")
              .out == "Capture\n");
}

TEST_CASE("What a supervised command leaves running goes on, and holds nothing up", "[library]") {
    const TempFolder folder;
    const Outcome outcome = supervised(
        R"(cd "$0"; (until [ -e go ]; do sleep 0.02; done; cat go > went) >/dev/null 2>&1 &)",
        {folder / ""});
    CHECK(outcome.status == 0);
    folder.write("going", "on");
    fs::rename(folder / "going", folder / "go");
    CHECK(eventually(
        [&] { return fs::exists(folder / "went") && read_file(folder / "went") == "on"; }));
}

TEST_CASE("A shell's children do not interrupt its own calls", "[library]") {
    CHECK(supervised("for i in $(seq 150); do true & for j in 1 2 3 4 5 6; do [ -e /etc ] || echo "
                     "lost; done; done; wait")
              .out.empty());
}

TEST_CASE("Where system calls cannot be intercepted, `run` says why and what else there is",
          "[library]") {
    const Outcome nested = supervised(R"("$0" run --intercept syscalls -- true)", {subdevsim_path});
    CHECK(nested.status == 125);
    CHECK_THAT(nested.err, Has("cannot intercept system calls here") &&
                               Has("--intercept library") && Has("subdevsim serve"));
    CHECK(cli({"run", "--intercept", "sometimes", "--", "true"}).status == 125);
}

}  // namespace subdevsim::test
