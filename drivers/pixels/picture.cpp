#include "drivers/pixels/picture.hpp"

#include <unordered_map>

namespace subdevsim {

Picture::Picture(Encoding encoding, Size size, std::function<Image()> make)
    : encoding_(encoding), size_(size), make_(std::move(make)) {
    static u64 last_id = 0;
    id_ = ++last_id;
}

PictureRef Picture::unique(Encoding encoding, Size size, std::function<Image()> make) {
    return std::make_shared<Picture>(encoding, size, std::move(make));
}

PictureRef Picture::patched(PictureRef under, PictureRef band, u32 top) {
    auto picture = std::make_shared<Picture>(under->encoding(), under->size(), [=] {
        Image image(under->encoding(), under->size());
        image.copy_from(under->image());
        image.view({0, static_cast<s32>(top), band->size()}).copy_from(band->image());
        return image;
    });
    picture->patch_ = {std::move(under), std::move(band), top};
    return picture;
}

PictureRef Picture::by_bands(const PictureRef& input,
                             const std::function<PictureRef(const PictureRef&)>& step) {
    const auto& patch = input->patch();
    if (!patch || patch->top % 2 != 0) return step(input);
    return patched(by_bands(patch->under, step), by_bands(patch->band, step), patch->top);
}

PictureRef Picture::intern(const std::string& key, Encoding encoding, Size size,
                           std::function<Image()> make) {
    static std::unordered_map<std::string, std::weak_ptr<const Picture>> known;
    static size_t sweep_at = 0;
    if (known.size() >= sweep_at) {
        std::erase_if(known, [](const auto& entry) { return entry.second.expired(); });
        sweep_at = 2 * known.size() + 64;
    }
    auto& slot = known[key];
    PictureRef picture = slot.lock();
    if (!picture) slot = picture = unique(encoding, size, std::move(make));
    return picture;
}

const Image& Picture::image() const {
    if (!image_) image_ = make_();
    return *image_;
}

}  // namespace subdevsim
