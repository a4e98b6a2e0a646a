#pragma once

#include <span>
#include <string_view>

#include "drivers/pixels/rows.hpp"

namespace subdevsim {

// What the first line of a YUV4MPEG2 stream says.
struct Y4mFormat {
    static constexpr std::string_view signature = "YUV4MPEG2";
    static constexpr std::string_view frame_signature = "FRAME";
    static constexpr size_t longest_line = 1024;

    // Throws std::runtime_error.
    explicit Y4mFormat(std::string_view line);

    size_t frame_bytes() const;
    Image to_rgb(std::span<const u8> frame) const;
    // The same from bytes in an image. A sensor often sees only a part of a frame, so rows are
    // converted as they are read.
    Rows rgb_rows(const Image& frame) const;
    // The frame whose start is nearest to a time, and that start.
    u64 nearest_frame(u64 time_ns) const;
    u64 start_ns(u64 frame) const;

    Size size;
    Fraction rate{25, 1};
    u32 planes = 3;
    Size chroma_block{2, 2};  // the pixels that share a sample
    u32 depth = 8;
    bool full_range = false;

private:
    void parse_sampling(std::string_view name);
    Size chroma_size() const;
    // The rows keep `owner`, and with it the samples.
    Rows rows_of_bytes(const u8* samples, const Image& owner) const;
};

}  // namespace subdevsim
