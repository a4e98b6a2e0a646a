// An image signal processor: Bayer and parameters in, colour and statistics out.
#include "uapi/isp.hpp"

#include "drivers/blocks/limited_subdev.hpp"
#include "drivers/isp/buffers.hpp"
#include "drivers/isp/isp.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/stages/develop.hpp"

namespace subdevsim {
namespace {

class Isp : public LimitedSubdev {
public:
    Isp(Setting& entity, PadRules rules)
        : LimitedSubdev(MEDIA_ENT_F_PROC_VIDEO_ISP, FormatLimits::read(entity, rules)),
          black_level_(static_cast<u16>(entity.take_number("black_level", 64, 0, 512) << 6)) {
        for (const u32 code : limits_.codes)
            if (!is_family(code, uapi::BusFamily::bayer))
                entity.fail("an ISP takes Bayer codes, not {}", uapi::bus_code_name(code));
        add_pads(1, required_sink);
        add_pads(1, MEDIA_PAD_FL_SINK);
        add_pads(2, MEDIA_PAD_FL_SOURCE);
    }

    State default_state() const override {
        State state{{{raw, {}}, {params, {}}, {color, {}}, {stats, {}}}, {}};
        state.format(params) = {MEDIA_BUS_FMT_METADATA_FIXED, {sizeof(subdevsim_isp_params), 1}};
        state.format(stats) = {MEDIA_BUS_FMT_METADATA_FIXED, {sizeof(subdevsim_isp_stats), 1}};
        set_format(state, color, {});
        set_format(state, raw, limits_.initial);
        return state;
    }

    std::vector<u32> codes(const State& state, Stream at) const override {
        if (at == color) return {color_codes.begin(), color_codes.end()};
        return at == raw ? limits_.codes : std::vector{state.format(at).code};
    }

    std::vector<SizeRange> sizes(const State& state, Stream at, u32 /*code*/) const override {
        return {at == raw ? limits_.sizes : SizeRange::only(state.format(at).size)};
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at == raw) state.format(raw) = limits_.nearest(wanted);
        if (at == color) {
            const u32 code =
                std::ranges::count(color_codes, wanted.code) ? wanted.code : color_codes[0];
            state.format(color) = {code, {}, V4L2_FIELD_NONE, Colorimetry{}.completed_for(code)};
        }
        state.format(color).size = state.format(raw).size;
    }

    bool takes_one_link_per_sink() const override { return true; }

    PictureRef render(Stream source, const Inputs& inputs) const override {
        const PictureRef bayer = conformed(inputs(raw), active().format(raw));
        // Parameters are copied as their buffer is taken, so their image is there already.
        const PictureRef queued = inputs(params);
        const stages::Settings settings =
            isp::decode_params(queued ? queued->image() : Image::black({Encoding::data}, {1, 1}),
                               black_level_, bayer->encoding().depth);
        return source == stats ? isp::measured(stages::balanced(bayer, settings.balance))
                               : stages::developed(bayer, settings);
    }

private:
    static constexpr Stream raw{0}, params{1}, color{2}, stats{3};
    static constexpr std::array<u32, 2> color_codes{MEDIA_BUS_FMT_RGB888_1X24,
                                                    MEDIA_BUS_FMT_YUYV8_1X16};

    u16 black_level_;
};

}  // namespace

std::unique_ptr<Entity> make_isp(Setting& entity, PadRules rules) {
    return std::make_unique<Isp>(entity, rules);
}

}  // namespace subdevsim
