// A block with one sink and one source, which uses up a border of the image.
#include "drivers/blocks/blocks.hpp"
#include "drivers/blocks/limited_subdev.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

class Filter : public LimitedSubdev {
public:
    Filter(Setting& entity, PadRules rules, u32 border)
        : LimitedSubdev(MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER,
                        FormatLimits::read(entity, rules, {2 * border + 2, 2 * border + 2})),
          border_(border) {
        add_pads(1, limits_.sink_flags());
        add_pads(1, MEDIA_PAD_FL_SOURCE);
        if (std::min(limits_.sizes.min.width, limits_.sizes.min.height) <= 2 * border)
            entity.take("min_size").fail("a border of {} leaves nothing of this size", border);
    }

    State default_state() const override {
        State state{{{sink, {}}, {source, {}}}, {}};
        set_format(state, sink, limits_.initial);
        return state;
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at == source) return;  // it follows the sink
        const Format in = limits_.nearest(wanted);
        state.format(sink) = in;
        state.format(source) = in.with_size(in.size.shrunk_by(2 * border_, 2 * border_));
    }

    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        const auto border = static_cast<s32>(border_);
        return cropped(conformed(inputs(sink), active().format(sink)),
                       {border, border, active().format(source).size});
    }

private:
    static constexpr Stream sink{0};
    static constexpr Stream source{1};

    u32 border_;
};

}  // namespace

std::unique_ptr<Entity> make_filter(Setting& entity, PadRules rules) {
    return std::make_unique<Filter>(entity, rules, entity.take_number("border", 0, 0, 64));
}

}  // namespace subdevsim
