#pragma once

#include <functional>

#include "daemon/board/board.hpp"
#include "daemon/explain/commands.hpp"
#include "drivers/core/video/validation.hpp"

namespace subdevsim {

// `explain` holds up the engine's thread, so it counts its work, in pads visited. A count gives the
// same advice on every machine, which a clock would not.
struct Effort {
    size_t limit;
    size_t spent = 0;

    bool is_exhausted() const { return spent >= limit; }
};

// What STREAMON would find.
struct Verdict {
    Pipeline pipeline;
    std::vector<Problem> problems;

    // The first problem that no format can mend, or null.
    const Problem* graph_problem() const;
};

// A copy of a device, on which commands do what media-ctl and v4l2-ctl would do to the device, and
// can be taken back.
class Rehearsal {
public:
    Rehearsal(const Board& board, Device& device, Effort& effort);

    // False if a command would fail. Those before it stay done.
    bool run(const Command& command);
    bool run_all(const Commands& commands);
    // What has been run, and not taken back.
    const Commands& history() const { return history_; }
    Commands history_since(size_t length) const;
    // Takes commands back until the history has this length.
    void rewind(size_t length);

    Verdict verdict(const VideoNode& capture);
    bool starts(const VideoNode& capture) { return verdict(capture).problems.empty(); }

    // These take an entity of the device, or of any copy.
    template <class Kind>
    Kind& twin(const Kind& entity) const {
        return dynamic_cast<Kind&>(find(*copy_, entity));
    }
    template <class Kind>
    const Kind& original(const Kind& entity) const {
        return dynamic_cast<const Kind&>(find(device_, entity));
    }

    Effort& effort() const { return effort_; }
    // Why the device itself would refuse a command that was tried, such as a running stream.
    std::string obstacle;

private:
    static Entity& find(const Device& device, const Entity& entity);

    void carry_out(const SetLink& command);
    void carry_out(const SetRoutes& command);
    void carry_out(const SetPadFormat& command);
    void carry_out(const SetSelection& command);
    void carry_out(const SetNodeFormat& command);
    void set_format(Subdev& subdev, Stream at, const Format& format);
    void change(Subdev& subdev, std::optional<Stream> at, const std::function<void(State&)>& edit);
    [[noreturn]] void obstruct(const std::string& reason);
    void undo_to(size_t length);

    Device& device_;
    std::shared_ptr<Device> copy_;
    Effort& effort_;
    Commands history_;
    std::vector<std::function<void()>> undo_;
    std::vector<size_t> undo_lengths_;  // before each command of the history
};

}  // namespace subdevsim
