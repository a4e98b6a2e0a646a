#include "drivers/pixels/rows.hpp"

#include <algorithm>

namespace subdevsim {

Rows::Rows(Image image)
    : encoding_(image.encoding()), size_(image.size()), image_(std::move(image)) {}

Rows::Rows(Encoding encoding, Size size, Painter painter)
    : encoding_(encoding), size_(size), painter_(std::move(painter)) {
    if (size.area() * encoding.pixel_bytes() > Image::most_bytes) throw std::bad_alloc();
}

const u8* Rows::painted_row(u32 y) {
    KeptRow& kept = kept_[y % window];
    if (kept.y != y) {
        kept.bytes.resize(row_bytes());
        copy_row(y, kept.bytes.data());
        kept.y = y;
    }
    return kept.bytes.data();
}

void Rows::copy_row(u32 y, u8* out) {
    if (image_)
        std::copy_n(image_->row<u8>(y), row_bytes(), out);
    else if (size_.width > 0)
        painter_(y, out);
}

Rows Rows::part(const Rect& rect) const {
    if (image_) return image_->view(rect);
    if (rect == Rect::of(size_)) return *this;
    const size_t start = size_t{encoding_.pixel_bytes()} * static_cast<u32>(rect.left);
    const size_t length = size_t{encoding_.pixel_bytes()} * rect.size.width;
    return {encoding_.from(rect.left, rect.top), rect.size,
            [all = *this, top = static_cast<u32>(rect.top), start, length](u32 y, u8* out) mutable {
                std::copy_n(all.row<u8>(top + y) + start, length, out);
            }};
}

Image Rows::whole() {
    if (image_) return *image_;
    Image image(encoding_, size_);
    for (u32 y = 0; y < size_.height; ++y) copy_row(y, image.row<u8>(y));
    return image;
}

void Rows::for_each_strip(const std::function<void(const Image&, u32)>& use) {
    if (image_) return use(*image_, 0);
    constexpr u32 strip_rows = 2;  // more would not stay in the innermost cache
    const Image room(encoding_, {size_.width, std::min(strip_rows, size_.height)});
    for (u32 top = 0; top < size_.height; top += strip_rows) {
        const u32 count = std::min(strip_rows, size_.height - top);
        for (u32 y = 0; y < count; ++y) copy_row(top + y, room.row<u8>(y));
        use(room.view(Rect::of({size_.width, count})), top);
    }
}

}  // namespace subdevsim
