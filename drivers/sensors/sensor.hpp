#pragma once

#include "drivers/blocks/format_limits.hpp"
#include "drivers/core/media/frame_origin.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/pixels/adjustment.hpp"
#include "drivers/scene/scene.hpp"

namespace subdevsim {

// A sensor that gives any size within its limits, at a choice of frame intervals.
class Sensor : public Subdev, public SceneViewer, protected FrameOrigin {
public:
    Sensor(Setting& entity, PadRules rules);

    State default_state() const override;
    std::vector<u32> codes(const State& state, Stream at) const override;
    std::vector<SizeRange> sizes(const State& state, Stream at, u32 code) const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;
    std::vector<Fraction> intervals(Stream /*at*/) const override { return intervals_; }
    FrameOrigin* origin() override { return this; }
    Scene* scene() override { return &scene_; }
    PictureRef render(Stream source, const Inputs& inputs) const override;

protected:
    void on_registered() override;
    u64 frame_period_ns() const override;
    ColorGains illumination() const { return scene_.illumination(); }
    // What the sensor makes of the scene in this light, before flips, adjustments and the stamp.
    virtual PictureRef expose(const PictureRef& seen, const ColorGains& illumination) const {
        return amplified(seen, illumination);
    }

private:
    s32 deflection(u32 id) const;
    ColorAdjustment color_adjustment() const;

    FormatLimits limits_;
    Scene scene_;
    // The test pattern that gives way to the scene, if the menu has no other way to show that.
    const Pattern* resting_pattern_ = nullptr;
    Fraction initial_interval_{1, 30};
    std::vector<Fraction> intervals_;
};

}  // namespace subdevsim
