// Sub-devices and video nodes whose drivers are known only in part.
#pragma once

#include "drivers/core/media/frame_origin.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/generic/generic_pads.hpp"
#include "drivers/generic/link_rules.hpp"
#include "drivers/scene/scene.hpp"

namespace subdevsim {

// A sub-device known by its pads and their state, as in a dump. It starts exactly as its board
// says, and from there takes whatever a real driver plausibly might.
class Generic : public Subdev, public SceneViewer, protected FrameOrigin {
public:
    explicit Generic(Setting& entity);

    bool is_guessed() const override { return true; }
    State default_state() const override { return initial_; }
    void apply_routes(State& state) const override;
    std::vector<u32> codes(const State& state, Stream at) const override;
    u32 code_flags(Stream at, u32 code) const override;
    std::vector<SizeRange> sizes(const State& state, Stream at, u32 code) const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;
    std::vector<Fraction> intervals(Stream at) const override;
    std::vector<Fraction> intervals_of_size(Stream at, Size size) const override;
    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override;
    void set_selection(State& state, Stream at, const SelectionRequest& request) const override;

    void check_new_input(const Link& link) const override;
    void on_new_input(const Link& link) override;
    std::vector<Stream> inputs(Stream source) const override;
    bool streams_with(u32 pad, u32 opposite) const override;
    bool accepts(Stream sink, const Format& given) const override;
    bool ignores_memory_format(Stream at) const override;
    FrameOrigin* origin() override { return makes_frames() ? this : nullptr; }
    Scene* scene() override { return makes_frames() && !sources_.empty() ? &scene_ : nullptr; }
    PictureRef render(Stream source, const Inputs& arriving) const override;

    // Null if the board says nothing of the pad. A new stream is like the first one on its pad.
    const GenericStream* description(Stream at) const;
    const PadLimits& limits(u32 pad) const { return described_[pad].limits; }
    const PadLimits& limits(Stream at) const;

protected:
    static constexpr Format fallback_format{MEDIA_BUS_FMT_UYVY8_1X16, {640, 480}};

    virtual bool makes_frames() const;
    u64 frame_period_ns() const override;
    // Passes a sink's format on to the sources that it feeds.
    void propagate(State& state, Stream sink) const;

    Scene scene_;
    std::vector<u32> sinks_;
    std::vector<u32> sources_;

private:
    bool is_printed(Stream at) const;
    bool feeds(const State& state, Stream sink, Stream source) const;
    // The sink stream from which a source takes its format, if there is one.
    const StreamState* feeding(const State& state, Stream source) const;
    std::vector<u32> settable_codes(const State& state, Stream at) const;
    u32 nearest_code(const State& state, Stream at, u32 wanted) const;
    bool crop_sets_size(Stream at) const;
    // A sink's frames, as the rest of the entity sees them.
    Format received(u32 sink, Format format) const;
    Rect crop_bounds(const State& state, Stream at) const;
    u32 likeliest_sink(Stream source) const;
    PictureRef sensed(const Format& format) const;

    bool permissive_;
    bool selects_input_;
    LinkRules link_rules_;
    std::vector<GenericPad> described_;
    std::vector<u32> codes_;  // none: all
    State initial_;
};

std::unique_ptr<Entity> make_generic(Setting& entity);
std::unique_ptr<Entity> make_generic_capture(Setting& entity);
std::unique_ptr<Entity> make_generic_output(Setting& entity);

}  // namespace subdevsim
