#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "drivers/pixels/image.hpp"
#include "drivers/pixels/vectorized.hpp"

namespace subdevsim {

// An image that is read row by row, in any order. It either lies in memory, or each row is painted
// when it is asked for. A chain of painters stays in the CPU's cache, where whole images would not.
class Rows {
public:
    // A row stays valid until one is read that is this many rows away, or a multiple of that.
    static constexpr u32 window = 4;

    Rows(Image image);  // implicit, so that a step may give either
    // paint(y, row) writes row `y`, and may keep whatever helps with the next.
    template <class Pixel, class Paint>
    static Rows painted(Encoding encoding, Size size, Paint paint) {
        return {encoding, size, [paint = std::move(paint)](u32 y, u8* row) mutable {
                    paint(y, reinterpret_cast<Pixel*>(row));
                }};
    }

    // The same for a step that makes each row from one of `in`: convert(y, from, row).
    template <class From, class To, class Convert>
    static Rows converted(Rows in, Encoding encoding, Convert convert) {
        const Size size = in.size();
        return painted<To>(
            encoding, size,
            [in = std::move(in), convert = std::move(convert)](u32 y, To* row) mutable {
                const From* from = in.row<From>(y);
                vectorized([&] { convert(y, from, row); });
            });
    }

    Encoding encoding() const { return encoding_; }
    Size size() const { return size_; }
    bool is_in_memory() const { return image_.has_value(); }

    template <class Pixel>
    const Pixel* row(u32 y) {
        return reinterpret_cast<const Pixel*>(image_ ? image_->row<u8>(y) : painted_row(y));
    }
    void copy_row(u32 y, u8* out);

    // The part must lie inside.
    Rows part(const Rect& rect) const;
    Image whole();
    // Calls use(strip, top) for strips of whole rows, from the top. Each starts at an even row.
    void for_each_strip(const std::function<void(const Image& strip, u32 top)>& use);

private:
    using Painter = std::function<void(u32 y, u8* row)>;
    struct KeptRow {
        std::optional<u32> y;
        std::vector<u8> bytes;
    };

    Rows(Encoding encoding, Size size, Painter painter);
    size_t row_bytes() const { return size_t{size_.width} * encoding_.pixel_bytes(); }
    const u8* painted_row(u32 y);

    Encoding encoding_;
    Size size_;
    std::optional<Image> image_;
    Painter painter_;
    std::array<KeptRow, window> kept_;
};

}  // namespace subdevsim
