#include "drivers/blocks/debayer.hpp"

#include "drivers/blocks/blocks.hpp"
#include "drivers/pixels/bayer.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

void check_family(const Setting& entity, const std::vector<u32>& codes, bool bayer) {
    for (const u32 code : codes)
        if (is_family(code, uapi::BusFamily::bayer) != bayer)
            entity.fail("a debayer cannot {} {}", bayer ? "take" : "give",
                        uapi::bus_code_name(code));
}

}  // namespace

Debayer::Debayer(Setting& entity, PadRules rules)
    : LimitedSubdev(MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV, FormatLimits::read(entity, rules)) {
    add_pads(1, limits_.sink_flags());
    add_pads(1, MEDIA_PAD_FL_SOURCE);
    if (const Setting* codes = entity.take_optional("source_codes"))
        source_codes_ = read_bus_codes(*codes);
    check_family(entity, limits_.codes, true);
    check_family(entity, source_codes_, false);
}

State Debayer::default_state() const {
    State state{{{sink, {}}, {source, {}}}, {}};
    set_format(state, sink, limits_.initial);
    return state;
}

std::vector<u32> Debayer::codes(const State& /*state*/, Stream at) const {
    return at == sink ? limits_.codes : source_codes_;
}

std::vector<SizeRange> Debayer::sizes(const State& /*state*/, Stream /*at*/, u32 /*code*/) const {
    return {limits_.sizes};
}

void Debayer::set_format(State& state, Stream at, const Format& wanted) const {
    if (at == sink) {
        const Format in = state.format(sink) = limits_.nearest(wanted);
        state.format(source) = in.with_code(source_codes_.front());
        if (in.color.colorspace == V4L2_COLORSPACE_RAW)
            state.format(source).color = {V4L2_COLORSPACE_SRGB};
    } else if (std::ranges::count(source_codes_, wanted.code)) {
        state.format(source).code = wanted.code;
    }
}

PictureRef Debayer::render(Stream /*from*/, const Inputs& inputs) const {
    return demosaic(conformed(inputs(sink), active().format(sink)));
}

PictureRef Debayer::demosaic(const PictureRef& bayer) const {
    return demosaiced(bayer);
}

std::unique_ptr<Entity> make_debayer(Setting& entity, PadRules rules) {
    return std::make_unique<Debayer>(entity, rules);
}

}  // namespace subdevsim
