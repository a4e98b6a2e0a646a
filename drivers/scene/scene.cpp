#include "drivers/scene/scene.hpp"

#include <png.h>

#include <filesystem>

#include "drivers/pixels/transforms.hpp"
#include "drivers/settings/file_cache.hpp"

namespace subdevsim {
namespace {

constexpr u32 largest_photo_side = 8192;

PictureRef load_png(const Setting& setting) {
    const std::filesystem::path path = setting.path();
    std::error_code error;
    if (!std::filesystem::is_regular_file(path, error))
        setting.fail("cannot read {}: {}", quote(path.native()),
                     error ? error.message() : "it is no regular file");

    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    const std::unique_ptr<png_image, decltype(&png_image_free)> cleanup(&png, png_image_free);
    const auto check = [&](int succeeded) {
        if (!succeeded)
            setting.fail("cannot read {} as a PNG: {}", quote(path.native()),
                         field_text(png.message));
    };
    check(png_image_begin_read_from_file(&png, path.c_str()));
    if (std::max(png.width, png.height) > largest_photo_side)
        setting.fail("{} has a side of more than {} pixels", quote(path.native()),
                     largest_photo_side);
    png.format = PNG_FORMAT_BGRA;
    png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    const Image image({}, {png.width, png.height});
    check(png_image_finish_read(&png, nullptr, image.data(), image.stride(), nullptr));
    for (u32& pixel : std::span(image.row<u32>(0), image.size().area())) pixel |= 0xff000000;
    return Picture::unique({}, image.size(), [image] { return Image(image); });
}

}  // namespace

Scene::Scene(Setting& entity) {
    const Setting* pattern = entity.take_optional("pattern");
    const Setting* image = entity.take_optional("image");
    if (pattern && image) image->fail("a sensor has a pattern or an image, not both");
    if (pattern) pattern_ = &pattern->choice(all_patterns(), "pattern");
    if (image) photo_ = image->files().decoded(image->path(), [&] { return load_png(*image); });
}

PictureRef Scene::view(Size size, u32 frame) const {
    if (!photo_) return pattern_->draw(size, frame);
    const Size whole = photo_->size();
    const auto in_proportion = [](u32 length, u32 times, u32 per) {
        return static_cast<u32>(std::max<u64>(u64{length} * times / per, 1));
    };
    const Size part = whole.bounded_to({in_proportion(whole.height, size.width, size.height),
                                        in_proportion(whole.width, size.height, size.width)});
    const Rect middle{static_cast<s32>(whole.width - part.width) / 2,
                      static_cast<s32>(whole.height - part.height) / 2, part};
    return scaled(cropped(photo_, middle), size);
}

const Pattern* selected_test_pattern(const ControlSet& controls) {
    for (const auto& [id, control] : controls.all()) {
        const ControlSpec& spec = control->spec();
        if (spec.type == V4L2_CTRL_TYPE_MENU && spec.name == "Test Pattern")
            return pattern_for_menu_item(spec.menu[static_cast<size_t>(control->value())]);
    }
    return nullptr;
}

}  // namespace subdevsim
