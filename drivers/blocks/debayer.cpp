// Turns Bayer into RGB of the same size.
#include "drivers/blocks/blocks.hpp"
#include "drivers/blocks/limited_subdev.hpp"
#include "drivers/pixels/bayer.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/settings/setting_values.hpp"
#include "drivers/vimc/vimc_controls.hpp"

namespace subdevsim {
namespace {

class Debayer : public LimitedSubdev {
public:
    explicit Debayer(Setting& entity)
        : LimitedSubdev(MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV, FormatLimits::read(entity)) {
        add_pads(1, limits_.sink_flags());
        add_pads(1, MEDIA_PAD_FL_SOURCE);
        if (const Setting* codes = entity.take_optional("source_codes"))
            source_codes_ = read_bus_codes(*codes);
        check_family(entity, limits_.codes, true);
        check_family(entity, source_codes_, false);
    }

    State default_state() const override {
        State state{{{sink, {}}, {source, {}}}, {}};
        set_format(state, sink, limits_.initial);
        return state;
    }

    std::vector<u32> codes(const State& /*state*/, Stream at) const override {
        return at == sink ? limits_.codes : source_codes_;
    }

    std::vector<SizeRange> sizes(const State& /*state*/, Stream /*at*/,
                                 u32 /*code*/) const override {
        return {limits_.sizes};
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at == sink) {
            const Format in = state.format(sink) = limits_.nearest(wanted);
            state.format(source) = in.with_code(limits_.vimc_rules ? MEDIA_BUS_FMT_RGB888_1X24
                                                                   : source_codes_.front());
            if (!limits_.vimc_rules && in.color.colorspace == V4L2_COLORSPACE_RAW)
                state.format(source).color = {V4L2_COLORSPACE_SRGB};
        } else if (!limits_.vimc_rules && std::ranges::count(source_codes_, wanted.code)) {
            state.format(source).code = wanted.code;
        }
    }

    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        const auto window =
            static_cast<u32>(std::clamp<s64>(controls().value_or(cid_debayer_window, 3), 1, 255));
        return demosaiced(conformed(inputs(sink), active().format(sink)), window);
    }

private:
    static constexpr Stream sink{0};
    static constexpr Stream source{1};

    static void check_family(Setting& entity, const std::vector<u32>& codes, bool bayer) {
        for (const u32 code : codes)
            if (is_family(code, uapi::BusFamily::bayer) != bayer)
                entity.fail("a debayer cannot {} {}", bayer ? "take" : "give",
                            uapi::bus_code_name(code));
    }

    std::vector<u32> source_codes_{MEDIA_BUS_FMT_RGB888_1X24};
};

}  // namespace

std::unique_ptr<Entity> make_debayer(Setting& entity) {
    return std::make_unique<Debayer>(entity);
}

}  // namespace subdevsim
