// clang-format off
#include <cstdio>  // jpeglib.h needs FILE and size_t before it
#include <jpeglib.h>
// clang-format on

#include <stdexcept>

#include "drivers/pixels/pixel_layout.hpp"

namespace subdevsim {
namespace {

// Makes baseline JPEGs with 4:2:2 chroma, as cameras do.
class JpegEncoder {
public:
    JpegEncoder() {
        encoder_.err = jpeg_std_error(&errors_);
        errors_.error_exit = [](j_common_ptr encoder) {
            char message[JMSG_LENGTH_MAX];
            encoder->err->format_message(encoder, message);
            throw std::runtime_error(message);
        };
        jpeg_create_compress(&encoder_);
        encoder_.dest = &destination_;
        destination_.init_destination = destination_.term_destination = [](j_compress_ptr) {};
        // There is no more room, so libjpeg suspends.
        destination_.empty_output_buffer = [](j_compress_ptr) -> boolean { return FALSE; };
    }
    JpegEncoder(const JpegEncoder&) = delete;
    JpegEncoder& operator=(const JpegEncoder&) = delete;
    ~JpegEncoder() { jpeg_destroy_compress(&encoder_); }

    // Returns the bytes used, or 0 if the picture does not fit.
    size_t encode(const Image& rgb, int quality, std::span<u8> out) {
        encoder_.image_width = rgb.size().width;
        encoder_.image_height = rgb.size().height;
        encoder_.input_components = 4;
        encoder_.in_color_space = JCS_EXT_BGRX;
        jpeg_set_defaults(&encoder_);
        jpeg_set_quality(&encoder_, quality, TRUE);
        encoder_.comp_info[0].v_samp_factor = 1;

        // libjpeg cannot suspend while it writes the last bits and the end marker.
        constexpr size_t trailer_bytes = 32;
        destination_.next_output_byte = out.data();
        destination_.free_in_buffer = out.size() - trailer_bytes;
        jpeg_start_compress(&encoder_, TRUE);
        for (u32 y = 0; y < rgb.size().height; ++y) {
            JSAMPROW row = rgb.row<u8>(y);
            if (jpeg_write_scanlines(&encoder_, &row, 1) == 0) return 0;
        }
        destination_.free_in_buffer += trailer_bytes;
        jpeg_finish_compress(&encoder_);
        return out.size() - destination_.free_in_buffer;
    }

private:
    jpeg_compress_struct encoder_{};
    jpeg_error_mgr errors_{};
    jpeg_destination_mgr destination_{};
};

// Like a camera's rate control, this gives up detail until the frame fits.
std::vector<u32> pack_jpeg(const Image& in, const VideoFormat& format, PlanesToWrite out) {
    for (const int quality : {85, 50, 20, 1})
        if (const size_t used =
                JpegEncoder().encode(in, quality, {out[0].start, format.planes[0].size}))
            return {static_cast<u32>(used)};
    throw std::runtime_error("the JPEG does not fit its buffer");
}

// A buffer has two bytes for each pixel, in whole blocks.
constexpr PlaneShape jpeg_capacity{16, 32};
constexpr PixelLayout jpeg_layout{{&jpeg_capacity, 1}, pack_jpeg, nullptr};

}  // namespace

std::vector<PixelFormat> jpeg_formats() {
    using enum PixelFamily;
    return {
        {V4L2_PIX_FMT_MJPEG, "Motion-JPEG", compressed, 8, &jpeg_layout, "JPEG"},
        {V4L2_PIX_FMT_JPEG, "JFIF JPEG", compressed, 8, &jpeg_layout, "JPEG"},
    };
}

}  // namespace subdevsim
