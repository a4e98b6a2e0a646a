#include "drivers/blocks/debayer.hpp"

#include "drivers/vimc/mean_demosaic.hpp"
#include "drivers/vimc/vimc.hpp"

namespace subdevsim::vimc {
namespace {

class VimcDebayer : public Debayer {
public:
    explicit VimcDebayer(Setting& entity)
        : Debayer(entity, pad_rules(entity)), has_fixed_source_(has_rules(entity)) {}

    // vimc lists many codes on its source, but gives only one.
    void set_format(State& state, Stream at, const Format& wanted) const override {
        Debayer::set_format(state, at, wanted);
        if (has_fixed_source_)
            state.format(source) = state.format(sink).with_code(MEDIA_BUS_FMT_RGB888_1X24);
    }

private:
    PictureRef demosaic(const PictureRef& bayer) const override {
        const auto window =
            static_cast<u32>(std::clamp<s64>(controls().value_or(cid_debayer_window, 3), 1, 255));
        return window == 3 ? Debayer::demosaic(bayer) : demosaiced_by_mean(bayer, window);
    }

    bool has_fixed_source_;
};

}  // namespace

std::unique_ptr<Entity> make_debayer(Setting& entity) {
    if (!has_rules(entity) && !declares_control(entity, cid_debayer_window)) return nullptr;
    return std::make_unique<VimcDebayer>(entity);
}

}  // namespace subdevsim::vimc
