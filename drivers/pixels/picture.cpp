#include "drivers/pixels/picture.hpp"

#include <unordered_map>

namespace subdevsim {
namespace {

auto& known_recipes() {
    static std::unordered_map<std::string, std::weak_ptr<const Picture>> known;
    return known;
}

}  // namespace

Picture::Picture(Encoding encoding, Size size, std::function<Rows()> make)
    : encoding_(encoding), size_(size), make_(std::move(make)) {
    static u64 last_id = 0;
    id_ = ++last_id;
}

PictureRef Picture::unique(Encoding encoding, Size size, std::function<Rows()> make) {
    return std::make_shared<Picture>(encoding, size, std::move(make));
}

PictureRef Picture::patched(PictureRef under, PictureRef band, u32 top) {
    under->add_reader();
    band->add_reader();
    auto picture = std::make_shared<Picture>(under->encoding(), under->size(), [=] {
        return Rows::painted<u8>(
            under->encoding(), under->size(),
            [below = under->rows(), above = band->rows(), top](u32 y, u8* out) mutable {
                if (y >= top && y - top < above.size().height)
                    above.copy_row(y - top, out);
                else
                    below.copy_row(y, out);
            });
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

PictureRef Picture::find(const std::string& key) {
    const auto found = known_recipes().find(key);
    return found == known_recipes().end() ? nullptr : found->second.lock();
}

PictureRef Picture::intern(const std::string& key, PictureRef picture) {
    static size_t sweep_at = 0;
    if (known_recipes().size() >= sweep_at) {
        std::erase_if(known_recipes(), [](const auto& entry) { return entry.second.expired(); });
        sweep_at = 2 * known_recipes().size() + 64;
    }
    known_recipes()[key] = picture;
    return picture;
}

const Image& Picture::image() const {
    if (!image_) image_ = make_().whole();
    return *image_;
}

Rows Picture::rows() const {
    if (image_ || readers_ > 1) return image();
    Rows rows = make_();
    if (rows.is_in_memory()) image_ = rows.whole();
    return rows;
}

}  // namespace subdevsim
