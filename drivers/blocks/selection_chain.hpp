#pragma once

#include "drivers/core/subdev/subdev.hpp"

namespace subdevsim {

// The processing steps of the kernel's "Sub-device Interface" chapter:
//   sink format -> sink crop -> sink compose -> source crop -> source format
// Sink pads come first. A stage that is switched off still has its rectangle in the state, where
// it passes the whole image on, so each stage can refer to the one before.
struct SelectionChain {
    u32 sinks = 1;
    u32 sources = 1;
    SizeRange sizes;
    bool sink_crop = false;
    bool scale = false;
    // With it, images are placed on a canvas of this size.
    std::optional<Size> compose_bounds;
    bool source_crop = false;

    State initial_state(const Format& format) const;
    // Resets the stages after a sink whose format has changed.
    void restart_from_format(State& state, u32 sink) const;
    std::optional<Rect> get(const State& state, u32 pad, u32 target) const;
    void set(State& state, u32 pad, const SelectionRequest& request) const;
    // The image that the sources crop from.
    Size canvas(const State& state) const;
    // Carries out the steps. Later sinks lie on top of earlier ones.
    PictureRef render(const State& state, u32 source, const Entity::Inputs& inputs) const;

private:
    void restart_from_crop(State& state, u32 sink) const;
    void restart_from_compose(State& state) const;
    Rect compose_area() const { return Rect::of(compose_bounds.value_or(sizes.max)); }
    // The sizes that an unscaled image or a compose rectangle can take with the sources unchanged.
    SizeRange sizes_that_keep_sources(const State& state, SizeRange range) const;
};

}  // namespace subdevsim
