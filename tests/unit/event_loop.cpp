// Nothing that throws, and no reader or descriptor that stalls, may stop the daemon's loop.
#include "daemon/loop/event_loop.hpp"

#include <netinet/in.h>
#include <sys/eventfd.h>

#include "daemon/loop/client_descriptors.hpp"
#include "daemon/machine/machine.hpp"
#include "daemon/socket/message.hpp"
#include "daemon/socket/socket_pairs.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/call/test_rig.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {
namespace {

struct RecordingLoop : EventLoop {
    void log(const std::string& message) override { lines.push_back(message); }
    Words lines;
};

struct BrokenRig : TestRig {
    std::unique_ptr<CallGate> gate_for(OpenFile&, const Operation&) override {
        throw std::logic_error("no gate");
    }
    void record(const CallRecord&) override { throw std::logic_error("no record"); }
};

struct RecordingCall : Call {
    using Call::Call;
    bool nonblocking() const override { return true; }
    void on_memory_needed(Range) override { throw std::logic_error("no memory"); }
    void on_descriptor_needed(int) override {}
    void on_file_needed(int) override {}
    void on_answer(Answer answer) override { error = answer.error; }
    void on_abandoned() override { abandoned = true; }

    int error = 0;
    bool abandoned = false;
};

// Reading never blocks.
std::pair<UniqueFd, UniqueFd> ends_of(const std::string& kind) {
    int ends[2];
    if (kind == "terminal") {
        ends[0] = checked(posix_openpt(O_RDWR | O_NOCTTY), "posix_openpt");
        unlockpt(ends[0]);
        ends[1] = checked(open(ptsname(ends[0]), O_WRONLY | O_NOCTTY), "open");
    } else {
        checked(kind == "pipe" ? pipe(ends) : socketpair(AF_UNIX, SOCK_STREAM, 0, ends), kind);
    }
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    return {UniqueFd(ends[0]), UniqueFd(ends[1])};
}

// Closing `socket` waits until `peer` is closed, since that never reads what was sent.
struct LingeringSocket {
    LingeringSocket() {
        const UniqueFd listener(::socket(AF_INET, SOCK_STREAM, 0));
        sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
        socklen_t size = sizeof address;
        auto* name = reinterpret_cast<sockaddr*>(&address);
        checked(bind(listener.get(), name, size), "bind");
        checked(listen(listener.get(), 1), "listen");
        checked(getsockname(listener.get(), name, &size), "getsockname");
        checked(connect(socket.get(), name, size), "connect");
        peer.reset(accept(listener.get(), nullptr, nullptr));
        const std::string filler(1 << 16, 'x');
        while (send(socket.get(), filler.data(), filler.size(), MSG_DONTWAIT) > 0) continue;
        const linger wait{1, 120};
        setsockopt(socket.get(), SOL_SOCKET, SO_LINGER, &wait, sizeof wait);
    }

    UniqueFd socket{::socket(AF_INET, SOCK_STREAM, 0)};
    UniqueFd peer;
};

}  // namespace

TEST_CASE("The loop goes on after an exception from any callback", "[loop]") {
    RecordingLoop loop;
    const Timer timer = loop.call_at(0, [] { throw std::logic_error("one"); });
    const UniqueFd ready(eventfd(1, 0));
    const Watch watch = loop.watch(ready.get(), EPOLLIN | EPOLLET, [](u32) { throw 2; });
    loop.in_background(
        [] { throw std::out_of_range("three"); },
        [](bool succeeded) { throw std::logic_error(succeeded ? "wrong" : "four"); });
    loop.in_background([] {}, [&](bool) { loop.stop(); });
    loop.run();
    std::ranges::sort(loop.lines);
    CHECK(loop.lines == Words{"internal error in a timer: one",
                              "internal error in background work: three",
                              "internal error in the end of background work: four",
                              "internal error in the event loop"});
}

TEST_CASE("A call that throws gives EIO, or is abandoned if its front end throws", "[loop]") {
    RecordingLoop loop;
    BrokenRig rig;
    loop.set_test_rig(&rig);
    const Machine machine(loop, Board::load("scaling"));
    const auto file = machine.nodes().front()->open(1);

    RecordingCall reading(file, 1, {Operation::read});
    reading.run();
    CHECK(reading.error == EIO);
    RecordingCall asking(file, 1, {Operation::ioctl, MEDIA_IOC_DEVICE_INFO});
    asking.run();
    CHECK(asking.abandoned);
    CHECK(loop.lines == Words{"internal error in a call: no gate",
                              "internal error in the trace: no record",
                              "internal error in a call: no memory"});
}

TEST_CASE("Lines that nobody reads are kept up to a limit, and then counted", "[loop]") {
    for (const std::string kind : {"pipe", "socket", "terminal"}) {
        CAPTURE(kind);
        RecordingLoop loop;
        const auto [reader, output] = ends_of(kind);
        u64 lost = 0;
        LineWriter writer(loop.poller(), output.get(), [&](u64 count) { lost += count; });
        const std::string line(9999, 'x');
        const u64 written = 2 * LineWriter::max_backlog_bytes / line.size();
        for (u64 i = 0; i < written; ++i) writer.write(line);
        CHECK((fcntl(output.get(), F_GETFL) & O_NONBLOCK) == 0);

        u64 received = 0;
        const auto deadline = std::chrono::steady_clock::now() + patience;
        while (received + lost < written && std::chrono::steady_clock::now() < deadline) {
            char text[1 << 16];
            const ssize_t size = read(reader.get(), text, sizeof text);
            if (size > 0) received += std::count(text, text + size, '\n');
            loop.poller().dispatch(size > 0 ? 0 : 1);
        }
        CHECK(received + lost == written);
        CHECK(received * (line.size() + 1) >= LineWriter::max_backlog_bytes);
        CHECK(lost > 0);
    }
}

TEST_CASE("A close that hangs takes one thread, and holds up only its own client", "[loop]") {
    constexpr pid_t stalled = 1, bystander = 2;
    const auto threads = [] { return names_in("/proc/self/task").size(); };
    const size_t threads_before = threads();
    LingeringSocket lingering;
    SECTION("when the descriptor has been received") {
        close_in_background(std::move(lingering.socket), stalled);
    }
    SECTION("and when it is in an unread, empty packet") {
        auto [ours, theirs] = socket_pair();
        REQUIRE(wire::send_packet(sendmsg, theirs.get(), {}, lingering.socket.get(), 0) == 0);
        lingering.socket.reset();
        const ClientSocket dropped(std::move(ours), stalled);
    }
    for (size_t pending = 1; pending < max_pending_closes; ++pending) {
        REQUIRE_FALSE(has_too_many_pending_closes(stalled));
        close_in_background(UniqueFd(eventfd(0, 0)), stalled);
    }
    CHECK(has_too_many_pending_closes(stalled));
    CHECK(threads() <= threads_before + 1);

    auto ends = ends_of("pipe");
    close_in_background(std::move(ends.second), bystander);
    char byte = 0;
    CHECK(eventually([&] { return read(ends.first.get(), &byte, 1) == 0; }));
    CHECK_FALSE(has_too_many_pending_closes(bystander));

    lingering.peer.reset();
    CHECK(eventually(
        [&] { return !has_too_many_pending_closes(stalled) && threads() <= threads_before; }));
}

}  // namespace subdevsim::test
