#include "tests/fuzz/bench.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>

#include <regex>

#include "daemon/machine/numbering.hpp"
#include "drivers/catalog/builtin_boards.hpp"
#include "drivers/contexts/contexts.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/eventually.hpp"

namespace subdevsim::fuzz {
namespace {

constexpr u64 buffer_quota = u64{2} << 30;
constexpr u64 buffer_allowance = 48 << 20;

bool is_streaming(const Entity& entity) {
    const auto* video = dynamic_cast<const VideoNode*>(&entity);
    return video ? video->queue().streaming() : dynamic_cast<const Subdev&>(entity).is_streaming();
}

bool streams_small_frames(const Device& device) {
    for (const auto& entity : device.entities())
        if (is_streaming(*entity) && !has_small_frames(*entity)) return false;
    return std::ranges::all_of(Contexts::of(device).all(), [](const Device* context) {
        return streams_small_frames(*context);
    });
}

size_t open_descriptors() {
    // New descriptors take the lowest free numbers, so a leak soon shows among these.
    size_t count = 0;
    for (int fd = 0; fd < 64; ++fd) count += fcntl(fd, F_GETFD) >= 0;
    return count;
}

}  // namespace

// A frame's clock catches what a driver throws, and only logs it.
void SteppedLoop::log(const std::string& message) {
    if (!message.starts_with("a frame ")) return;
    fmt::print(stderr, "{}\n", message);
    std::abort();
}

Timer SteppedLoop::call_at(u64 /*time_ns*/, std::function<void()> callback) {
    const u64 key = ++last_alarm_;
    alarms_[key] = std::move(callback);
    return Timer([this, key] { alarms_.erase(key); });
}

void SteppedLoop::in_background(std::function<void()> work, std::function<void(bool)> done) {
    jobs_.push_back({is_worth_drawing() ? std::move(work) : nullptr, std::move(done)});
}

void SteppedLoop::fire_timers() {
    for (const u64 newest = last_alarm_; !alarms_.empty() && alarms_.begin()->first <= newest;) {
        alarms_.extract(alarms_.begin()).mapped()();
        deliver_wakeups();
    }
}

void SteppedLoop::finish_rendering() {
    for (const Worker::Job& job : std::exchange(jobs_, {})) {
        if (job.work) {
            job.work();
            ++reach.frames;
        }
        job.done(job.work != nullptr);
    }
    deliver_wakeups();
}

Bench::Bench(SteppedLoop& host, const Boards& boards)
    : loop(host), machine(host, boards), control(host, machine, {}) {
    Numbering numbering;
    numbering.reserve(machine.nodes());
    for (Node* node : machine.nodes()) numbering.assign(*node);
    loop.is_worth_drawing = [this] {
        return std::ranges::all_of(machine.slots(), [](const Machine::Slot& slot) {
            return streams_small_frames(*slot.device);
        });
    };
}

std::vector<Node*> Bench::nodes() const {
    std::vector<Node*> all;
    for (const Machine::Slot& slot : machine.slots())
        for (Node& node : slot.device->nodes()) all.push_back(&node);
    return all;
}

void on_bench(const Boards& boards, const std::function<void(Bench&)>& script) {
    const size_t descriptors = open_descriptors();
    {
        SteppedLoop loop;
        const auto charge = [&](u64 bytes) {
            return loop.quotas().charge(client_pid, Resource::buffer_bytes, bytes);
        };
        const Charge ballast = charge(buffer_quota - buffer_allowance);
        std::vector<std::weak_ptr<Device>> devices;
        {
            Bench bench(loop, boards);
            for (const Machine::Slot& slot : bench.machine.slots())
                devices.emplace_back(slot.device);
            script(bench);
            loop.finish_rendering();
            loop.closed_files().release_unmapped();
            loop.orphaned_buffers().release_unmapped();
        }
        require(std::ranges::all_of(devices, &std::weak_ptr<Device>::expired),
                "a device goes with its last file");
        charge(buffer_allowance).reset();  // refuses if a buffer is still charged
    }
    // The daemon closes a client's foreign descriptors on threads of their own.
    const auto all_closed = [&] { return open_descriptors() == descriptors; };
    require(test::eventually(all_closed, std::chrono::seconds(5)), "every descriptor is closed");
}

bool has_small_frames(const Entity& entity) {
    const auto is_small = [](Size size) { return size.area() <= size_t{160} * 128; };
    if (const auto* video = dynamic_cast<const VideoNode*>(&entity))
        return video->format().pixel->structure_size != 0 || is_small(video->format().size);
    return std::ranges::all_of(
        dynamic_cast<const Subdev&>(entity).active().streams, [&](const auto& entry) {
            const StreamState& stream = entry.second;
            return is_small(stream.format.size) && is_small(stream.crop.size) &&
                   is_small(stream.compose.size);
        });
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, from.size(), to);
}

const BuiltinBoard& builtin_named(std::string_view name) {
    for (const BuiltinBoard& board : builtin_boards())
        if (board.name == name) return board;
    throw std::logic_error("there is no board " + std::string(name));
}

std::string with_small_frames(const BuiltinBoard& board) {
    constexpr std::pair<std::string_view, std::string_view> sizes[] = {
        {"640x480", "64x48"},   {"640x360", "48x32"},   {"1280x720", "96x64"},
        {"1296x736", "112x80"}, {"1920x1080", "96x72"}, {"1936x1096", "112x80"},
        {"2046x1534", "64x48"}, {"2048x1536", "66x50"}};
    std::string yaml(board.yaml);
    // The imx219 has no small mode. A real board's other sizes are for ioctls to change.
    const std::regex model_in_line(", model: imx219");
    const std::regex model_in_block("\n    model: imx219");
    if (std::regex_search(yaml, model_in_line) || std::regex_search(yaml, model_in_block)) {
        for (const std::string key : {"pixel_array: 144x112", "active_area: '(8,8)/128x96'",
                                      "modes: [{size: 128x96, frame_length: 1763}]"}) {
            yaml = std::regex_replace(yaml, model_in_line, fmt::format("$&, {}", key));
            yaml = std::regex_replace(yaml, model_in_block, fmt::format("$&\n    {}", key));
        }
        return yaml;
    }
    if (board.name != "imx219")  // its modes fit only its real array
        for (const auto& [from, to] : sizes) replace_all(yaml, from, to);
    return yaml;
}

const Boards& pick_board(Input& input) {
    static const std::vector<Boards> boards = [] {
        std::vector<Boards> all;
        for (const BuiltinBoard& board : builtin_boards())
            all.push_back(Board::parse(with_small_frames(board), "fuzz"));
        return all;
    }();
    return input.pick(boards);
}

std::vector<std::string> pick_command(Input& input) {
    const std::string commands[] = {"explain",   "status",      "status-json", "fault-list",
                                    "fault-add", "fault-clear", "plug",        "unplug"};
    const std::string faults[] = {"frame=drop", "frame=error", "frame=stall",
                                  "ioctl=QBUF,errno=EIO", "ioctl=DQBUF,delay=1s"};
    const std::string& command = input.pick(commands);
    std::string operand = command == "fault-add" ? input.pick(faults) : "";
    if (input.rarely())
        for (const u8 byte : input.take(input.below(32))) operand += static_cast<char>(byte);
    return {command, operand};
}

UniqueFd sealed_memory() {
    const std::string action = "cannot make a buffer";
    UniqueFd fd(checked(memfd_create("fuzz", MFD_CLOEXEC | MFD_ALLOW_SEALING), action));
    checked(ftruncate(fd.get(), 64 << 10), action);
    checked(fcntl(fd.get(), F_ADD_SEALS, F_SEAL_SHRINK), action);
    return fd;
}

}  // namespace subdevsim::fuzz
