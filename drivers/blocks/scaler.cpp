// A scaler in the older style: it crops on its sink, and scales to the size of its source format.
#include "drivers/blocks/blocks.hpp"
#include "drivers/blocks/limited_subdev.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim {
namespace {

class Scaler : public LimitedSubdev {
public:
    Scaler(Setting& entity, PadRules rules)
        : LimitedSubdev(MEDIA_ENT_F_PROC_VIDEO_SCALER, FormatLimits::read(entity, rules)) {
        add_pads(1, limits_.sink_flags());
        add_pads(1, MEDIA_PAD_FL_SOURCE);
        features_.selections = true;
    }

    State default_state() const override {
        State state{{{sink, {}}, {source, {}}}, {}};
        set_format(state, sink, limits_.initial);
        return state;
    }

    std::vector<u32> codes(const State& /*state*/, Stream /*at*/) const override {
        return limits_.codes;
    }

    std::vector<SizeRange> sizes(const State& /*state*/, Stream /*at*/,
                                 u32 /*code*/) const override {
        return {limits_.sizes};
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        Format format = limits_.nearest(wanted);
        format.field = limits_.initial.field;
        if (at == source) {
            state.format(source).size = format.size;
            return;
        }
        state[sink] = {format, Rect::of(format.size)};
        state.format(source) = format;
    }

    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override {
        if (at == sink && target == V4L2_SEL_TGT_CROP) return state[sink].crop;
        if (at == sink && target == V4L2_SEL_TGT_CROP_BOUNDS)
            return Rect::of(state.format(sink).size);
        return std::nullopt;
    }

    void set_selection(State& state, Stream /*at*/,
                       const SelectionRequest& request) const override {
        const Format& in = state.format(sink);
        state[sink].crop = request.rect.with_size(request.rect.size.expanded_to(limits_.sizes.min))
                               .clamped_to(Rect::of(in.size), in.position_step());
    }

    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        const PictureRef in = conformed(inputs(sink), active().format(sink));
        return scaled(cropped(in, active()[sink].crop), active().format(source).size);
    }

private:
    static constexpr Stream sink{0};
    static constexpr Stream source{1};
};

}  // namespace

std::unique_ptr<Entity> make_scaler(Setting& entity, PadRules rules) {
    return std::make_unique<Scaler>(entity, rules);
}

}  // namespace subdevsim
