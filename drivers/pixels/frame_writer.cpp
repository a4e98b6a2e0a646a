#include "drivers/pixels/frame_writer.hpp"

#include <cstring>
#include <utility>

#include "drivers/pixels/packing.hpp"
#include "drivers/pixels/pixel_layout.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim {
namespace {

bool packs_in_strips(const VideoFormat& format) {
    return format.pixel->family != PixelFamily::compressed &&
           format.pixel->layout->has_plain_rows();
}

std::vector<u32> pack_picture(const Picture& picture, const VideoFormat& format,
                              std::span<u8* const> memory, u32 left = 0, u32 top = 0) {
    if (!packs_in_strips(format) || format.pixel->family == PixelFamily::metadata)
        return pack(picture.image(), format, memory, left, top);
    picture.rows().for_each_strip(
        [&](const Image& strip, u32 y) { pack(strip, format, memory, left, top + y); });
    return format.buffer_sizes();
}

// The same picture, with patches that can be packed on their own.
PictureRef patched_in_whole_blocks(const PictureRef& picture, const VideoFormat& format) {
    const auto& patch = picture->patch();
    if (!patch) return picture;
    const PictureRef under = patched_in_whole_blocks(patch->under, format);
    const Rect place = whole_blocks(patch->place, format);
    if (place != patch->place)
        return Picture::patched(under, cropped(picture, place), place.left, place.top);
    return under == patch->under ? picture
                                 : Picture::patched(under, patch->piece, place.left, place.top);
}

}  // namespace

FrameWriter::FrameWriter(const VideoFormat& format) : format_(format), unpadded_(format) {
    if (format.pixel->family == PixelFamily::compressed) return;
    // The stride says where each tile lies, so it has to stay.
    const bool keeps_strides = format.pixel->layout->planes[0].stride_step > 1;
    for (VideoFormat::Plane& plane : unpadded_.planes)
        plane = {keeps_strides ? plane.stride : 0, 0};
    unpadded_.lay_out(1, unpadded_.planes);
}

PictureRef FrameWriter::prepare(const PictureRef& picture, bool keeps_raw) const {
    PictureRef prepared = fitted(picture, keeps_raw);
    if (packs_in_strips(format_)) prepared = patched_in_whole_blocks(prepared, format_);
    prepared->add_reader();
    return prepared;
}

PictureRef FrameWriter::fitted(const PictureRef& picture, bool keeps_raw) const {
    Encoding encoding = encoding_for(*format_.pixel);
    if (picture && format_.pixel->has_any_length)
        return composed(blank(encoding, format_.size), picture, Rect::of(picture->size()));
    if (picture && keeps_raw && format_.pixel->family == PixelFamily::grey &&
        picture->encoding().kind == Encoding::bayer)
        encoding = {Encoding::bayer, {}, static_cast<u8>(format_.pixel->depth)};
    // Samples go to memory as they come, whatever order the pixel format claims.
    if (picture && picture->encoding().kind == encoding.kind)
        encoding.order = picture->encoding().order;
    return picture ? scaled(converted(picture, encoding), format_.size)
                   : blank(encoding, format_.size);
}

std::vector<u32> FrameWriter::write(const Picture& prepared, std::span<u8* const> memory) {
    return write_under(prepared, memory, {});
}

std::vector<u32> FrameWriter::write_under(const Picture& prepared, std::span<u8* const> memory,
                                          std::vector<Band> covered) {
    if (const auto& patch = prepared.patch(); patch && packs_in_strips(format_)) {
        const auto left = static_cast<u32>(patch->place.left);
        const auto top = static_cast<u32>(patch->place.top);
        if (patch->place.size.width == format_.size.width)
            covered.push_back({top, top + patch->place.size.height});
        write_under(*patch->under, memory, std::move(covered));
        return pack_picture(*patch->piece, format_, memory, left, top);
    }
    if (std::exchange(last_picture_, prepared.id()) != prepared.id()) {
        packed_.clear();
        // Encoding costs far more than a copy, so it is never done twice.
        if (format_.pixel->family != PixelFamily::compressed)
            return pack_picture(prepared, format_, memory);
    }
    if (packed_.empty()) {
        std::vector<std::vector<u8>> packed(unpadded_.planes.size());
        std::vector<u8*> pointers(packed.size());
        for (size_t i = 0; i < packed.size(); ++i) {
            packed[i].resize(unpadded_.planes[i].size);
            pointers[i] = packed[i].data();
        }
        const std::vector<u32> used = pack_picture(prepared, unpadded_, pointers);
        for (size_t i = 0; i < packed.size(); ++i) packed[i].resize(used[i]);
        packed_ = std::move(packed);
    }
    if (covered.empty() && format_.planes == unpadded_.planes) return copy_packed(memory);

    std::ranges::sort(covered, {}, &Band::top);
    u32 top = 0;
    for (const Band& band : covered) {
        copy_packed_rows(memory, {top, band.top});
        top = std::max(top, band.bottom);
    }
    copy_packed_rows(memory, {top, format_.size.height});
    return format_.buffer_sizes();
}

std::vector<u32> FrameWriter::copy_packed(std::span<u8* const> memory) const {
    std::vector<u32> used(packed_.size());
    for (size_t i = 0; i < packed_.size(); ++i) {
        used[i] = static_cast<u32>(packed_[i].size());
        std::memcpy(memory[i], packed_[i].data(), used[i]);
    }
    return used;
}

void FrameWriter::copy_packed_rows(std::span<u8* const> memory, Band band) const {
    std::vector<const u8*> pointers(packed_.size());
    for (size_t i = 0; i < packed_.size(); ++i) pointers[i] = packed_[i].data();
    const auto from = color_planes<const u8>(unpadded_, pointers);
    const auto to = color_planes(format_, memory);
    for (size_t i = 0; i < from.size(); ++i) {
        const PlaneShape& shape = format_.pixel->layout->planes[i];
        const u32 end = shape.rows(band.bottom);
        for (u32 y = shape.rows(band.top), rows = 0; y < end; y += rows) {
            rows = from[i].stride == to[i].stride ? end - y : 1;
            std::memcpy(to[i].row(y), from[i].row(y), size_t{rows} * from[i].stride);
        }
    }
}

}  // namespace subdevsim
