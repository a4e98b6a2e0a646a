#include "drivers/rkisp1/isp.hpp"

#include <algorithm>

#include "drivers/base/refusal.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/rkisp1/formats.hpp"
#include "drivers/rkisp1/measurements.hpp"
#include "drivers/rkisp1/rkisp1.hpp"
#include "drivers/stages/develop.hpp"

namespace subdevsim::rkisp1 {
namespace {

Entity* neighbour_of(const Entity& entity) {
    if (entity.pads().empty()) return nullptr;
    for (const Link* link : entity.pads()[0].links)
        if (link->enabled()) return (entity.is_sink(0) ? link->source : link->sink)->entity;
    return nullptr;
}

}  // namespace

Isp::Isp() : Block(MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER) {
    features_.selections = true;
    set_event_types(1U << V4L2_EVENT_FRAME_SYNC);
    add_pads(1, required_sink);
    add_pads(1, MEDIA_PAD_FL_SINK);
    add_pads(2, MEDIA_PAD_FL_SOURCE);
}

Isp* Isp::linked_to(const Entity& entity) {
    Entity* next = neighbour_of(entity);
    if (auto* isp = dynamic_cast<Isp*>(next)) return isp;
    return next ? dynamic_cast<Isp*>(neighbour_of(*next)) : nullptr;
}

State Isp::default_state() const {
    const Format raw = sink_format({0, default_size}, {}, default_input_code);
    const Format metadata{MEDIA_BUS_FMT_METADATA_FIXED, {}};
    const Rect whole = Rect::of(default_size);
    return {{{input, {raw, whole}},
             {params, {metadata}},
             {output, {default_yuv_format, whole}},
             {stats, {metadata}}},
            {}};
}

std::vector<u32> Isp::codes(const State& state, Stream at) const {
    if (at == input) return input_codes();
    return at == output ? output_codes() : Subdev::codes(state, at);
}

u32 Isp::code_flags(Stream at, u32 code) const {
    return at == output && code == yuv422_code ? V4L2_SUBDEV_MBUS_CODE_CSC_QUANTIZATION : 0;
}

std::vector<SizeRange> Isp::sizes(const State& /*state*/, Stream at, u32 /*code*/) const {
    if (at == params || at == stats) refuse(ENOTTY, "pad {} carries no frames", at.pad);
    return {input_sizes};
}

void Isp::set_format(State& state, Stream at, const Format& wanted) const {
    if (at == output) set_output_code(state, wanted.code);
    if (at != input) return;
    state.format(input) = sink_format(wanted, input_codes(), default_input_code);
    fit_crops(state);
}

void Isp::set_output_code(State& state, u32 wanted) {
    const Format& in = state.format(input);
    u32 code = std::ranges::count(output_codes(), wanted) ? wanted : yuv422_code;
    if (is_bayer(code) && !is_bayer(in.code)) code = in.code;
    Format& out = state.format(output);
    out = {code, state[output].crop.size, V4L2_FIELD_NONE, in.color};
    if (is_bayer(in.code) && !is_bayer(code)) out.color.quantization = V4L2_QUANTIZATION_LIM_RANGE;
}

// A crop only ever shrinks by itself: a larger format leaves it as it was.
void Isp::fit_crops(State& state) {
    state[input].crop = fitted_crop(state[input].crop, Rect::of(state.format(input).size));
    state[output].crop = fitted_crop(state[output].crop, state[input].crop);
    set_output_code(state, state.format(output).code);
}

bool Isp::set_colorimetry(State& state, Stream at, const Colorimetry& wanted) const {
    if (at != output) return false;
    if (is_bayer(state.format(output).code)) return true;
    Colorimetry& color = state.format(output).color;
    if (wanted.quantization) color.quantization = wanted.quantization;
    // YUV from the sensor passes by the blocks that could change the rest.
    if (!is_bayer(state.format(input).code)) return true;
    if (wanted.colorspace) color.colorspace = wanted.colorspace;
    if (wanted.xfer_func) color.xfer_func = wanted.xfer_func;
    if (wanted.ycbcr_enc) color.ycbcr_enc = wanted.ycbcr_enc;
    return true;
}

std::optional<Rect> Isp::selection(const State& state, Stream at, u32 target) const {
    if (at != input && at != output) return std::nullopt;
    if (target == V4L2_SEL_TGT_CROP) return state[at].crop;
    if (target != V4L2_SEL_TGT_CROP_BOUNDS) return std::nullopt;
    return at == input ? Rect::of(state.format(input).size) : state[input].crop;
}

void Isp::set_selection(State& state, Stream at, const SelectionRequest& request) const {
    state[at].crop = request.rect;
    fit_crops(state);
}

std::string Isp::why_silent(Stream /*source*/) const {
    const bool is_ambiguous = std::ranges::count_if(pads()[input.pad].links, &Link::enabled) > 1;
    return is_ambiguous ? "its pad 0 has more than one enabled link" : "";
}

bool Isp::develops() const {
    return is_bayer(running().format(input).code) && !is_bayer(running().format(output).code);
}

void Isp::on_stream_start() {
    Block::on_stream_start();
    registers_ = {};
}

PictureRef Isp::render(Stream source, const Inputs& inputs) const {
    const State& state = running();
    const PictureRef in = cropped(conformed(inputs(input), state.format(input)), state[input].crop);
    // Both crops have the coordinates of the whole frame.
    Rect second_crop = state[output].crop;
    second_crop.left -= state[input].crop.left;
    second_crop.top -= state[input].crop.top;
    if (!develops()) return source == stats ? nullptr : cropped(in, second_crop);
    if (source == stats) return measured(in, registers_);
    return cropped(stages::developed(in, registers_.settings()), second_crop);
}

std::unique_ptr<Entity> make_isp(Setting& /*entity*/) {
    return std::make_unique<Isp>();
}

}  // namespace subdevsim::rkisp1
