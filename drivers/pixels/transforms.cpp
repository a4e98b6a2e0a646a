#include "drivers/pixels/transforms.hpp"

#include <algorithm>

#include "drivers/pixels/bayer.hpp"
#include "drivers/pixels/resampling.hpp"

namespace subdevsim {
namespace {

template <class Pixel>
Rows flipped_rows(Rows in, Encoding encoding, bool mirror, bool upside_down) {
    const Size size = in.size();
    return Rows::painted<Pixel>(encoding, size, [=](u32 y, Pixel* out) mutable {
        const u32 source = upside_down ? size.height - 1 - y : y;
        if (!mirror) return in.copy_row(source, reinterpret_cast<u8*>(out));
        const Pixel* from = in.row<Pixel>(source);
        vectorized([&] { std::reverse_copy(from, from + size.width, out); });
    });
}

// Mirroring an even number of samples swaps the colours of a Bayer pattern.
PictureRef flipped_samples(const PictureRef& input, bool horizontally, bool vertically) {
    Encoding encoding = input->encoding();
    if (encoding.kind != Encoding::bayer) return input;
    const u32 swaps = (horizontally && input->size().width % 2 == 0 ? 1U : 0U) |
                      (vertically && input->size().height % 2 == 0 ? 2U : 0U);
    encoding.order = static_cast<uapi::BayerOrder>(static_cast<u32>(encoding.order) ^ swaps);
    const auto flip = [](Rows rows, Encoding result, bool mirror, bool upside_down) {
        return flipped_rows<u16>(std::move(rows), result, mirror, upside_down);
    };
    return Picture::derive(encoding, input->size(), flip, input, encoding, horizontally,
                           vertically);
}

PictureRef part_of(const PictureRef& input, const Rect& part) {
    if (part.size == input->size()) return input;
    const auto& patch = input->patch();
    if (!patch) {
        const auto cut = [](const Rows& in, const Rect& rect) { return in.part(rect); };
        return Picture::derive(input->encoding(), part.size, cut, input, part);
    }
    const Rect shared = overlap(part, patch->place);
    if (shared.size.area() == 0) return part_of(patch->under, part);
    PictureRef piece = part_of(patch->piece, {shared.left - patch->place.left,
                                              shared.top - patch->place.top, shared.size});
    return Picture::patched(part_of(patch->under, part), std::move(piece), shared.left - part.left,
                            shared.top - part.top);
}

}  // namespace

PictureRef blank(Encoding encoding, Size size) {
    return Picture::derive(
        encoding, size, [](Encoding e, Size s) { return Image::black(e, s); }, encoding, size);
}

PictureRef cropped(const PictureRef& input, const Rect& part) {
    const u32 step = input->encoding().kind == Encoding::bayer ? 2 : 1;
    const Rect inside = part.clamped_to(Rect::of(input->size()), step);
    return inside.size.area() == 0 ? input : part_of(input, inside);
}

PictureRef scaled(const PictureRef& input, Size size) {
    if (input->size() == size) return input;
    return Picture::derive(
        input->encoding(), size, [](Rows in, Size s) { return resampled(std::move(in), s); }, input,
        size);
}

PictureRef composed(const PictureRef& canvas, const PictureRef& layer, const Rect& place) {
    const Rect visible = overlap(place, Rect::of(canvas->size()));
    if (visible.size.area() == 0) return canvas;
    PictureRef part =
        converted(cropped(scaled(layer, place.size),
                          {visible.left - place.left, visible.top - place.top, visible.size}),
                  canvas->encoding());
    if (visible.size == canvas->size()) return part;
    const auto draw = [](const Image& below, const Image& above, const Rect& at) {
        Image out(below.encoding(), below.size());
        out.copy_from(below);
        out.view(at).copy_from(above);
        return out;
    };
    const u32 step = canvas->encoding().kind == Encoding::bayer ? 2 : 1;
    return Picture::derive(canvas->encoding(), canvas->size(), draw, canvas, part,
                           visible.clamped_to(Rect::of(canvas->size()), step));
}

PictureRef converted(const PictureRef& input, Encoding encoding) {
    const Encoding from = input->encoding();
    if (from == encoding) return input;
    if (from.kind == Encoding::data || encoding.kind == Encoding::data)
        return blank(encoding, input->size());
    if (from.kind == encoding.kind && from.order == encoding.order)
        return exposed(input, {1, 0, encoding.depth});
    const PictureRef rgb = from.kind == Encoding::rgb ? input : demosaiced(input);
    return encoding.kind == Encoding::rgb ? rgb : mosaiced(rgb, encoding);
}

PictureRef conformed(const PictureRef& input, const Format& format) {
    Encoding encoding = Encoding::of_bus_code(format.code);
    const bool names_no_order = encoding.kind == Encoding::bayer && !uapi::is_released(format.code);
    if (input && names_no_order) encoding.order = input->encoding().order;
    if (input && input->encoding().kind == Encoding::data && carries_data(format))
        encoding = input->encoding();
    return input ? scaled(converted(input, encoding), format.size) : blank(encoding, format.size);
}

PictureRef flipped(const PictureRef& input, bool horizontally, bool vertically) {
    if (!horizontally && !vertically) return input;
    if (input->encoding().kind != Encoding::rgb)
        return flipped_samples(input, horizontally, vertically);
    const auto flip = [](Rows rows, bool mirror, bool upside_down) {
        return flipped_rows<u32>(std::move(rows), {}, mirror, upside_down);
    };
    return Picture::derive(input->encoding(), input->size(), flip, input, horizontally, vertically);
}

}  // namespace subdevsim
