#include "drivers/isi/pipe.hpp"

#include <algorithm>

#include "drivers/base/refusal.hpp"
#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/isi/bus_formats.hpp"
#include "drivers/isi/isi.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim::isi {
namespace {

constexpr u32 strongest_downscale = 16;

u32 unconverted_code(u32 input) {
    if (is_raw(input)) return input;
    return input == MEDIA_BUS_FMT_UYVY8_1X16 ? MEDIA_BUS_FMT_YUV8_1X24 : MEDIA_BUS_FMT_RGB888_1X24;
}

}  // namespace

Pipe::Pipe() : Subdev(MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER) {
    add_pads(1, MEDIA_PAD_FL_SINK);
    add_pads(1, MEDIA_PAD_FL_SOURCE);
    features_.frame_sizes = false;
    features_.selections = true;
    features_.busy_while_streaming = false;
}

State Pipe::default_state() const {
    Format input = default_input;
    input.color = Colorimetry{V4L2_COLORSPACE_JPEG}.spelled_out(false);
    const Rect whole = Rect::of(input.size);
    return {
        {{sink, {input, {}, whole}}, {source, {input.with_code(MEDIA_BUS_FMT_YUV8_1X24), whole}}},
        {}};
}

std::vector<u32> Pipe::codes(const State& state, Stream at) const {
    if (at == sink) return input_codes();
    if (is_raw(state.format(sink).code)) return {state.format(sink).code};
    return {MEDIA_BUS_FMT_YUV8_1X24, MEDIA_BUS_FMT_RGB888_1X24};
}

void Pipe::set_format(State& state, Stream at, const Format& wanted) const {
    if (has_buffers()) refuse(EBUSY, "the capture node of {} has buffers", quote(name()));
    Format& output = state.format(source);
    if (at == sink) {
        const Format& input = state.format(sink) = nearest_input(wanted, largest());
        state[sink].compose = state[source].crop = Rect::of(input.size);
        output = output.with_code(unconverted_code(input.code)).with_size(input.size);
        return;
    }
    const bool is_offered = std::ranges::count(codes(state, source), wanted.code) != 0;
    output.code = is_offered ? wanted.code : unconverted_code(state.format(sink).code);
    output.color = wanted.color;
}

std::optional<Rect> Pipe::selection(const State& state, Stream at, u32 target) const {
    if (at == sink && target == V4L2_SEL_TGT_COMPOSE_BOUNDS)
        return Rect::of(state.format(sink).size);
    if (target == (at == sink ? V4L2_SEL_TGT_COMPOSE : V4L2_SEL_TGT_CROP_BOUNDS))
        return state[sink].compose;
    if (at == source && target == V4L2_SEL_TGT_CROP) return state[source].crop;
    return std::nullopt;
}

void Pipe::set_selection(State& state, Stream at, const SelectionRequest& request) const {
    Rect& compose = state[sink].compose;
    Rect& crop = state[source].crop;
    if (at == sink) {
        const Size input = state.format(sink).size;
        const Size least{(input.width + strongest_downscale - 1) / strongest_downscale,
                         (input.height + strongest_downscale - 1) / strongest_downscale};
        crop = compose = Rect::of(request.rect.size.expanded_to(least).bounded_to(input));
    } else {
        crop = request.rect.with_size({1, 1}).clamped_to(compose);
        crop.size = request.rect.size.expanded_to({1, 1}).bounded_to(
            compose.size.shrunk_by(static_cast<u32>(crop.left), static_cast<u32>(crop.top)));
    }
    state.format(source).size = crop.size;
}

// Pictures are RGB on a YUV bus too, so the conversion happens where they are written to memory.
PictureRef Pipe::render(Stream /*source*/, const Inputs& inputs) const {
    const State& state = is_streaming() ? programmed_ : active();
    const PictureRef input = conformed(inputs(sink), state.format(sink));
    return cropped(scaled(input, state[sink].compose.size), state[source].crop);
}

Size Pipe::largest() const {
    return {neighbour(1) ? largest_frame.width : unchained_width, largest_frame.height};
}

void Pipe::check_available() const {
    const auto is_chained = [](const Pipe& pipe) {
        return pipe.active().format(sink).size.width > unchained_width;
    };
    if (const Pipe* before = neighbour(-1); before && before->is_streaming() && is_chained(*before))
        refuse(EBUSY, "{} has taken the line buffer of {}, for lines of more than {} pixels",
               quote(before->name()), quote(name()), unchained_width);
    if (const Pipe* next = neighbour(1); next && next->is_streaming() && is_chained(*this))
        refuse(EBUSY, "lines of more than {} pixels need the line buffer of {}, which is streaming",
               unchained_width, quote(next->name()));
}

const Pipe* Pipe::neighbour(int offset) const {
    std::vector<const Pipe*> pipes;
    for (const auto& entity : device().entities())
        if (const auto* pipe = dynamic_cast<const Pipe*>(entity.get())) pipes.push_back(pipe);
    const auto index = std::ranges::find(pipes, this) - pipes.begin() + offset;
    return index >= 0 && index < std::ssize(pipes) ? pipes[static_cast<size_t>(index)] : nullptr;
}

bool Pipe::has_buffers() const {
    return std::ranges::any_of(outgoing_links(), [](const Link* link) {
        const auto* node = dynamic_cast<const VideoNode*>(link->sink->entity);
        return node && node->queue().count() != 0;
    });
}

std::unique_ptr<Entity> make_pipe(Setting& /*entity*/) {
    return std::make_unique<Pipe>();
}

}  // namespace subdevsim::isi
