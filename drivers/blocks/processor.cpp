// A block that crops, scales and composes, with the stages that its board switches on.
#include "drivers/blocks/blocks.hpp"
#include "drivers/blocks/limited_subdev.hpp"
#include "drivers/blocks/selection_chain.hpp"
#include "drivers/settings/setting_values.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim {
namespace {

SelectionChain read_chain(Setting& entity, const SizeRange& sizes) {
    static constexpr Named<bool SelectionChain::*> stages[] = {
        {"sink-crop", &SelectionChain::sink_crop},
        {"scale", &SelectionChain::scale},
        {"source-crop", &SelectionChain::source_crop}};
    SelectionChain chain;
    chain.sizes = sizes;
    chain.sinks = entity.take_number("sinks", 1, 1, max_pads - 1);
    chain.sources = entity.take_number("sources", 1, 1, max_pads - chain.sinks);
    for (const Setting& stage : entity.take_items("stages"))
        chain.*stage.choice(stages, "stage").value = true;

    if (const Setting* bounds = entity.take_optional("compose_bounds")) {
        const Size size = read_size(*bounds);
        if (!sizes.contains(size))
            bounds->fail("compose_bounds must be one of the entity's sizes, {} to {}",
                         to_string(sizes.min), to_string(sizes.max));
        if (!chain.scale && size != sizes.max)
            bounds->fail("without the scale stage, compose_bounds must equal max_size");
        chain.compose_bounds = size;
    } else if (chain.sinks > 1) {
        entity.take("sinks").fail("several sinks need compose_bounds to be placed in");
    }
    return chain;
}

class Processor : public LimitedSubdev {
public:
    Processor(Setting& entity, PadRules rules)
        : LimitedSubdev(MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER, FormatLimits::read(entity, rules)),
          chain_(read_chain(entity, limits_.sizes)) {
        if (chain_.compose_bounds)
            set_function(MEDIA_ENT_F_PROC_VIDEO_COMPOSER);
        else if (chain_.scale)
            set_function(MEDIA_ENT_F_PROC_VIDEO_SCALER);
        add_pads(1, limits_.sink_flags());
        add_pads(chain_.sinks - 1, MEDIA_PAD_FL_SINK);
        add_pads(chain_.sources, MEDIA_PAD_FL_SOURCE);
        features_.selections =
            chain_.sink_crop || chain_.scale || chain_.compose_bounds || chain_.source_crop;
    }

    State default_state() const override { return chain_.initial_state(limits_.initial); }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (!is_sink(at.pad)) return;  // the last stage decides it
        state.format(at) = limits_.nearest(wanted);
        chain_.restart_from_format(state, at.pad);
    }

    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override {
        return chain_.get(state, at.pad, target);
    }

    void set_selection(State& state, Stream at, const SelectionRequest& request) const override {
        chain_.set(state, at.pad, request);
    }

    PictureRef render(Stream source, const Inputs& inputs) const override {
        return chain_.render(active(), source.pad, inputs);
    }

private:
    SelectionChain chain_;
};

}  // namespace

std::unique_ptr<Entity> make_processor(Setting& entity, PadRules rules) {
    return std::make_unique<Processor>(entity, rules);
}

}  // namespace subdevsim
