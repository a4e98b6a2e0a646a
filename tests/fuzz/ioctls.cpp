#include "tests/fuzz/ioctls.hpp"

#include <sys/mman.h>

#include <list>

#include "drivers/base/refusal.hpp"
#include "drivers/contexts/contexts.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"
#include "tests/fuzz/bench.hpp"
#include "tests/fuzz/requests.hpp"
#include "tests/fuzz/set_up.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

using FileRef = std::shared_ptr<OpenFile>;

constexpr char stream_all = 18;

class ScriptedCall : public Call {
public:
    ScriptedCall(FileRef file, const Operation& operation, Request request, FileRef named,
                 bool blocks)
        : Call(std::move(file), client_pid, operation),
          request_(std::move(request)),
          named_(std::move(named)),
          blocks_(blocks) {}

    bool answered() const { return answered_; }
    bool nonblocking() const override { return !blocks_; }

private:
    void on_memory_needed(Range range) override {
        require(std::ranges::count(asked_, range) == 0, "memory is asked for once");
        asked_.push_back(range);
        supply(range, request_.memory(range));
        run();
    }
    void on_descriptor_needed(int number) override {
        supply(number, number < 4 ? sealed_memory() : UniqueFd());
        run();
    }
    void on_file_needed(int /*number*/) override {
        supply_file(named_);
        run();
    }
    void on_answer(Answer answer) override {
        require(!std::exchange(answered_, true), "a call is answered once");
        require(!answer.error || !answer.reason.empty(), "a refusal has a reason");
        require(answer.argument.empty() || answer.argument.size() == _IOC_SIZE(request()),
                "the argument keeps its size");
        for (const Store& store : answer.stores)
            require(operation().kind != Operation::read || store.bytes.size() <= operation().size,
                    "a read fits its buffer");
        reach.successes += answer.error == 0;
    }

    Request request_;
    FileRef named_;
    bool blocks_;
    bool answered_ = false;
    std::vector<Range> asked_;
};

class Player {
public:
    Player(Bench& bench, Input& input) : bench_(bench), in_(input) {
        const u32 start = in_.below(8);
        bench.loop.set_runs_free(start % 2 == 0);
        for (Node* node : bench.machine.nodes())
            if (files_.size() < most_files) open(*node);
        const auto is_large = [](const FileRef& file) {
            return file->node().entity && !has_small_frames(*file->node().entity);
        };
        if (start == 2 || (start < 6 && std::ranges::any_of(files_, is_large)))
            set_up_small_frames();
    }

    void step() {
        FileRef& slot = in_.pick(files_);
        const FileRef file = slot;
        switch (in_.below(32)) {
        case 16:
        case 17:
            for (Request& request : streaming_requests(in_, file->node())) ioctl(file, request);
            break;
        case stream_all:
            stream_everywhere();
            [[fallthrough]];
        case 19:
        case 20:
        case 21:
            bench_.loop.fire_timers();
            if (!in_.rarely()) bench_.loop.finish_rendering();
            break;
        case 22:
            slot = file->node().open(client_pid);  // and so closes the old one
            break;
        case 23:
            if (files_.size() < 2 * most_files) open(*in_.pick(bench_.nodes()));
            break;
        case 24:
            start(file, {Operation::read, 0, argument_address, in_.number()}, {}, nullptr);
            break;
        case 25:
            file->poll(in_.byte(), client_pid);
            break;
        case 26:
            file->map({u64{in_.number()} << 12, in_.wide_number(), PROT_READ | PROT_WRITE, true});
            break;
        case 27:
            if (waiting_.empty()) break;
            in_.rarely() ? waiting_.pop_front() : waiting_.front().interrupt();
            break;
        case 28:
            bind_everything();
            break;
        case 29:
            command(pick_command(in_));
            break;
        case 30:
            follow_link(file);
            break;
        default:
            ioctl(file, any_request(in_, file->node()));
        }
    }

    void settle() {
        bench_.loop.deliver_wakeups();
        std::erase_if(waiting_, [](const ScriptedCall& call) { return call.answered(); });
    }

private:
    static constexpr size_t most_files = 48;

    void open(Node& node) {
        files_.push_back(node.open(client_pid));
        if (node.kind == NodeKind::subdev)
            ioctl(files_.back(), {uapi::subdev_s_client_cap, {3, 0, 0, 0, 0, 0, 0, 0}});
    }
    void start(const FileRef& file, const Operation& operation, const Request& request,
               FileRef named) {
        // Only these can wait, so no other spends input on the choice.
        const bool may_wait = operation.kind == Operation::read || request.number == VIDIOC_DQBUF ||
                              request.number == VIDIOC_DQEVENT;
        waiting_.emplace_back(file, operation, request, std::move(named), may_wait && in_.below(2))
            .run();
    }
    void ioctl(const FileRef& file, const Request& request) {
        const bool binds =
            request.number == VIDIOC_BIND_CONTEXT || request.number == VIDIOC_SUBDEV_BIND_CONTEXT;
        start(file, {Operation::ioctl, request.number, argument_address}, request,
              binds ? in_.pick(files_) : nullptr);
    }
    void stream_everywhere() {
        for (const FileRef& file : files_)
            for (Request& request : streaming_requests(in_, file->node())) ioctl(file, request);
    }
    void bind_everything() {
        for (const FileRef& file : files_) {
            if (!file->node().entity ||
                !Contexts::of(file->device()).has_contexts(*file->node().entity))
                continue;
            const u32 number = file->node().entity->kind() == NodeKind::video
                                   ? VIDIOC_BIND_CONTEXT
                                   : VIDIOC_SUBDEV_BIND_CONTEXT;
            start(file, {Operation::ioctl, number, argument_address}, {number}, files_.front());
        }
    }
    void command(const std::vector<std::string>& words) {
        // Any other error than EIO is a message for the user.
        const auto pending = bench_.control.execute(
            {words, Attachments(client_pid), true}, [](const ControlService::Answer& answer) {
                require(answer.error != EIO, "no command throws what the daemon does not expect");
            });
    }
    // Gives a capture node the format of its link, or few changed pipelines would stream.
    void follow_link(const FileRef& file);
    // Real drivers begin with large frames and open links, which chance would hardly ever mend.
    void set_up_small_frames() {
        std::vector<Node*> nodes(files_.size());
        std::ranges::transform(files_, nodes.begin(),
                               [](const FileRef& file) { return &file->node(); });
        fuzz::set_up_small_frames(nodes, [&](const Node& node, const Request& request) {
            ioctl(files_[static_cast<size_t>(std::ranges::find(nodes, &node) - nodes.begin())],
                  request);
        });
    }

    Bench& bench_;
    Input& in_;
    std::vector<FileRef> files_;
    std::list<ScriptedCall> waiting_;
};

void Player::follow_link(const FileRef& file) {
    const auto* video = dynamic_cast<const VideoNode*>(file->node().entity);
    if (!video || video->is_output() || video->pads().front().links.empty()) return;
    const Pad& source = *video->pads().front().links.front()->source;
    const auto* subdev = dynamic_cast<const Subdev*>(source.entity);
    if (!subdev || !subdev->active().streams.contains({source.index})) return;
    const auto bus = video->linked_format();
    if (!bus) return;
    const auto fitting = video->formats(bus->code);
    if (fitting.empty()) return;
    Request request{VIDIOC_S_FMT, Bytes(sizeof(v4l2_format))};
    auto& format = *reinterpret_cast<v4l2_format*>(request.argument.data());
    format.type = video->queue().type();
    format.fmt.pix.width = bus->size.width;
    format.fmt.pix.height = bus->size.height;
    format.fmt.pix.pixelformat = fitting.front()->fourcc;
    ioctl(file, request);
}

}  // namespace

void play_ioctls(const Boards& boards, Input& input) {
    on_bench(boards, [&](Bench& bench) {
        Player player(bench, input);
        while (!input.empty()) {
            try {
                player.step();
            } catch (const Refusal& refusal) {  // from open, poll or map
                require(refusal.error() > 0, "a refusal has an errno");
            }
            player.settle();
        }
    });
}

std::string streaming_script(bool always_sets_up) {
    return std::string{always_sets_up ? '\2' : '\0', 0, stream_all} + std::string(48, 0);
}

void fuzz_ioctls(std::span<const u8> bytes) {
    Input input(bytes);
    play_ioctls(pick_board(input), input);
}

}  // namespace subdevsim::fuzz
