#include "drivers/scene/footage/photo.hpp"

namespace subdevsim {
namespace {

bool is_png(const FootageFile& file) {
    return read_text(file, 0, 4) == "\x89PNG";
}

// Decoding all of a large folder would take minutes, so the rest get a quicker check.
void check_photos(const std::vector<FootageFile>& files) {
    constexpr u64 bytes_to_decode = 32 << 20;
    constexpr u64 pixels_to_decode = 128 << 20;
    u64 bytes = 0;
    u64 pixels = 0;
    for (const FootageFile& file : files) {
        naming_file(file.name, [&] {
            const bool enough = bytes > bytes_to_decode || pixels > pixels_to_decode;
            pixels += decode_photo(file, {Size{1, 1}, {}, enough}).size().area();
            bytes += file_length(file);
        });
    }
}

}  // namespace

bool is_photo(const FootageFile& file) {
    return is_png(file) || read_text(file, 0, 3) == "\xff\xd8\xff";
}

Image decode_photo(const FootageFile& file, const PhotoRequest& request) {
    if (!is_photo(file)) reject("it is neither a PNG nor a JPEG");
    return is_png(file) ? decode_png(file, request) : decode_jpeg(file, request);
}

Reel photo_reel(std::vector<FootageFile> files) {
    check_photos(files);
    const auto photos = std::make_shared<const std::vector<FootageFile>>(std::move(files));
    Reel reel;
    reel.position = [count = photos->size()](u32 frame, u64 /*time_ns*/) { return frame % count; };
    reel.make_decoder = [photos](const Abandoned& abandoned) {
        return [photos, abandoned](u64 position, Size size) {
            return decode_photo(photos->at(position), {size, abandoned});
        };
    };
    reel.first = naming_file(photos->front().name, [&] { return decode_photo(photos->front()); });
    return reel;
}

}  // namespace subdevsim
