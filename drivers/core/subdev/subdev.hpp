#pragma once

#include <optional>
#include <utility>

#include "drivers/core/media/entity.hpp"
#include "drivers/core/media/selection_request.hpp"
#include "drivers/core/subdev/frame_descriptor.hpp"
#include "drivers/core/subdev/state.hpp"

namespace subdevsim {

// The base of sub-device drivers. The core has checked pad and stream before it calls one, and a
// driver is never told whether the state it works on is TRY or ACTIVE.
class Subdev : public Entity {
public:
    // The groups of ioctls that a driver answers; the others fail with ENOTTY.
    struct Features {
        bool formats = true;
        bool frame_sizes = true;  // where there are formats
        bool bus_codes = true;    // likewise
        bool selections = false;
        bool settable_selections = true;  // if not, S_SELECTION and S_CROP fail with ENOTTY
        bool intervals = false;
        bool routing = false;
        u32 routing_restrictions = 0;
        bool busy_while_streaming = true;      // if not, ACTIVE state can change at any time
        bool streams_change_together = false;  // so all are busy while one streams
        bool sets_missing_formats = false;     // S_FMT works on a stream that has no format yet
        int mismatch_error = EPIPE;            // what STREAMON gives if accepts() says no
    };

    NodeKind kind() const final { return NodeKind::subdev; }
    std::shared_ptr<OpenFile> open(Node& node) final;

    const Features& features() const { return features_; }
    const State& active() const { return active_; }
    void set_active(State state);

    virtual State default_state() const = 0;

    virtual std::vector<u32> codes(const State& state, Stream at) const;
    // Asked only about a code from codes().
    virtual std::vector<SizeRange> sizes(const State& state, Stream at, u32 code) const;
    virtual Format format(const State& state, Stream at) const { return state.format(at); }
    // Never refuses: takes the nearest format, and passes it on towards the sources.
    virtual void set_format(State& /*state*/, Stream /*at*/, const Format& /*wanted*/) const {}
    // The V4L2_SUBDEV_MBUS_CODE_CSC_* flags of one of codes().
    virtual u32 code_flags(Stream /*at*/, u32 /*code*/) const { return 0; }
    // Follows set_format() if the client gave SET_CSC, and says whether the stream knows that flag.
    virtual bool set_colorimetry(State& /*state*/, Stream /*at*/,
                                 const Colorimetry& /*wanted*/) const {
        return false;
    }

    // The intervals to choose from; none if the stream has no interval.
    virtual std::vector<Fraction> intervals(Stream /*at*/) const { return {}; }
    // Those of them that frames of this size can have.
    virtual std::vector<Fraction> intervals_of_size(Stream at, Size /*size*/) const {
        return intervals(at);
    }

    // Nothing if the stream has no such target.
    virtual std::optional<Rect> selection(const State& state, Stream at, u32 target) const;
    // Asked only about CROP and COMPOSE, and only where selection() has them.
    virtual void set_selection(State& state, Stream at, const SelectionRequest& request) const;

    // Gives the streams of a new routing table their defaults.
    virtual void apply_routes(State& /*state*/) const {}

    // By default, a source is made of what is routed to it, or without routing of all sinks.
    std::vector<Stream> inputs(Stream source) const override;
    // Without routing: whether a pipeline that has one pad has a pad of the other direction too.
    virtual bool streams_with(u32 /*pad*/, u32 /*opposite*/) const { return true; }
    // By default, the first input is passed on in the source's format.
    PictureRef render(Stream source, const Inputs& inputs) const override;
    // Whether a sink stream can take what its link brings.
    virtual bool accepts(Stream sink, const Format& given) const {
        return formats_match(given, format(active_, sink));
    }
    // Whether a video node on this stream may have any format at all.
    virtual bool ignores_memory_format(Stream /*at*/) const { return false; }

    // Why a source stream that is configured would send nothing; empty if it would send.
    virtual std::string why_silent(Stream /*source*/) const { return {}; }
    // A source stream's place on a CSI-2 link, given that of its input.
    virtual std::optional<FrameDescriptor> describe(
        Stream /*source*/, std::optional<FrameDescriptor> /*input*/) const {
        return std::nullopt;
    }

    void count_stream_user(Stream at, int change);
    // Whether frames flow through the stream, or with no stream through any.
    bool is_streaming(std::optional<Stream> at = {}) const;

protected:
    using Entity::Entity;
    void on_registered() override;
    // ACTIVE state has been written, which is where hardware would be programmed.
    virtual void on_active_set() {}
    // The first of its streams is about to start.
    virtual void on_stream_start() {}

    Features features_;

private:
    void announce_source_change(const Pad& source);

    State active_;
    std::map<Stream, int> stream_users_;
    std::vector<Control*> grabbed_;
};

}  // namespace subdevsim
