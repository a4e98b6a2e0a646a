#pragma once

#include <memory>
#include <string>
#include <vector>

#include "drivers/base/unique_fd.hpp"
#include "drivers/pixels/framing.hpp"
#include "drivers/pixels/picture.hpp"

namespace subdevsim {

struct FootageFile {
    std::string name;  // only for messages
    UniqueFd fd;
};

inline constexpr size_t most_footage_files = 1000;

// Opens a regular file, or a folder's PNG and JPEG files in natural order. Throws
// std::runtime_error.
std::vector<FootageFile> open_footage_files(const std::string& path);

// A picture, a series of pictures or a video, which any number of sensors may look at.
class Footage {
public:
    // It may be slow, runs on any thread, and uses only the descriptors. Throws std::runtime_error,
    // which names the file and the cause.
    static std::shared_ptr<const Footage> load(std::vector<FootageFile> files);
    // For a board's `image`, whose pixels stay as they were released: only a PNG is accepted, its
    // alpha and orientation are ignored, and a reduction is bilinear however large it is.
    static std::shared_ptr<const Footage> load_plain_png(const FootageFile& file);

    virtual ~Footage() = default;

    // The footage fills the whole scene: it keeps its shape, and loses its edges instead. A series
    // goes by the frame's number, and a video by the time. Only for the engine's thread.
    virtual PictureRef view(const Framing& framing, u32 frame, u64 time_ns) const = 0;
    PictureRef picture(Size size, u32 frame, u64 time_ns) const {
        return view(Framing::of(size), frame, time_ns);
    }
};

}  // namespace subdevsim
