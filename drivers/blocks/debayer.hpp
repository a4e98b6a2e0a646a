#pragma once

#include "drivers/blocks/limited_subdev.hpp"

namespace subdevsim {

// Turns Bayer into RGB of the same size.
class Debayer : public LimitedSubdev {
public:
    Debayer(Setting& entity, PadRules rules);

    State default_state() const override;
    std::vector<u32> codes(const State& state, Stream at) const override;
    std::vector<SizeRange> sizes(const State& state, Stream at, u32 code) const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;
    PictureRef render(Stream from, const Inputs& inputs) const override;

protected:
    static constexpr Stream sink{0};
    static constexpr Stream source{1};

    virtual PictureRef demosaic(const PictureRef& bayer) const;

private:
    std::vector<u32> source_codes_{MEDIA_BUS_FMT_RGB888_1X24};
};

}  // namespace subdevsim
