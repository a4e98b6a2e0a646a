// PNG and JPEG files, which are told by their content.
#pragma once

#include <optional>

#include "drivers/scene/footage/reel.hpp"

namespace subdevsim {

struct PhotoRequest {
    std::optional<Size> to_fill;  // detail beyond this may be left out
    Abandoned abandoned;
    bool check_only = false;  // checks what it can without decoding, and gives no image
};

bool is_photo(const FootageFile& file);
// Upright and opaque.
Image decode_photo(const FootageFile& file, const PhotoRequest& request = {});
// One photo for each frame.
Reel photo_reel(std::vector<FootageFile> files);

Image decode_jpeg(const FootageFile& file, const PhotoRequest& request);
Image decode_png(const FootageFile& file, const PhotoRequest& request);
// Ignores alpha and orientation.
Image decode_plain_png(const FootageFile& file);

}  // namespace subdevsim
