#pragma once

#include "drivers/scene/footage/footage.hpp"
#include "tests/support/clients.hpp"
#include "tests/support/files.hpp"
#include "tests/support/raster.hpp"

namespace subdevsim::test {

inline std::shared_ptr<const Footage> footage_at(const std::string& path) {
    return Footage::load(open_footage_files(path));
}

inline Rgb color_at(const PictureRef& picture, u32 x, u32 y) {
    const u32 pixel = picture->image().row<u32>(y)[x];
    return {double(pixel >> 16 & 255), double(pixel >> 8 & 255), double(pixel & 255)};
}

inline void run_ffmpeg(const Words& arguments) {
    Client(trixie, "ffmpeg", {"-nostdin", "-y", "-loglevel", "error"})(arguments);
}

}  // namespace subdevsim::test
