#include "drivers/pixels/picture.hpp"

#include <unordered_map>

namespace subdevsim {
namespace {

auto& known_recipes() {
    static std::unordered_map<std::string, std::weak_ptr<const Picture>> known;
    return known;
}

Rows patched_rows(Rows under, Rows piece, const Rect& place) {
    const Encoding encoding = under.encoding();
    const Size size = under.size();
    const size_t start = size_t{encoding.pixel_bytes()} * static_cast<u32>(place.left);
    return Rows::painted<u8>(encoding, size, [=](u32 y, u8* out) mutable {
        const bool meets_piece = s64{y} >= place.top && y < place.bottom();
        if (!meets_piece || place.size.width < size.width) under.copy_row(y, out);
        if (meets_piece) piece.copy_row(y - static_cast<u32>(place.top), out + start);
    });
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

PictureRef Picture::patched(PictureRef under, PictureRef piece, s32 left, s32 top) {
    under->add_reader();
    piece->add_reader();
    const Rect place{left, top, piece->size()};
    auto picture = std::make_shared<Picture>(under->encoding(), under->size(), [=] {
        return patched_rows(under->rows(), piece->rows(), place);
    });
    picture->patch_ = {std::move(under), std::move(piece), place};
    return picture;
}

PictureRef Picture::by_pieces(const PictureRef& input,
                              const std::function<PictureRef(const PictureRef&)>& step) {
    const auto& patch = input->patch();
    if (!patch || patch->place.left % 2 != 0 || patch->place.top % 2 != 0) return step(input);
    return patched(by_pieces(patch->under, step), by_pieces(patch->piece, step), patch->place.left,
                   patch->place.top);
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
