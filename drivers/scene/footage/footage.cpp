#include "drivers/scene/footage/footage.hpp"

#include <sys/stat.h>

#include "drivers/pixels/resampling.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/scene/footage/ffmpeg_video.hpp"
#include "drivers/scene/footage/photo.hpp"
#include "drivers/scene/footage/playback.hpp"
#include "drivers/scene/footage/y4m_video.hpp"

namespace subdevsim {
namespace {

// The largest part in the middle that has the shape of `size`.
Rows middle_of(const Rows& image, Size size) {
    const Size whole = image.size();
    const auto in_proportion = [](u32 length, u32 times, u32 per) {
        return static_cast<u32>(std::max<u64>(u64{length} * times / per, 1));
    };
    const Size part = whole.bounded_to({in_proportion(whole.height, size.width, size.height),
                                        in_proportion(whole.width, size.height, size.width)});
    return image.part({static_cast<s32>(whole.width - part.width) / 2,
                       static_cast<s32>(whole.height - part.height) / 2, part});
}

using Resampler = Rows (*)(Rows, Size);

Rows filling(const Rows& image, Size size, Resampler resample) {
    return image.size() == size ? image : resample(image, size);
}

// Gives the same Picture for the same position and framing, for as long as someone holds it.
class SharedPictures {
public:
    PictureRef get(u64 position, const Framing& framing, std::function<Rows()> make) {
        std::erase_if(known_, [](const Known& entry) { return entry.picture.expired(); });
        for (const Known& entry : known_)
            if (PictureRef picture = entry.picture.lock();
                picture && entry.position == position && entry.framing == framing)
                return picture;
        PictureRef picture = Picture::unique({}, framing.output, std::move(make));
        known_.push_back({position, framing, picture});
        return picture;
    }

private:
    struct Known {
        u64 position;
        Framing framing;
        std::weak_ptr<const Picture> picture;
    };

    std::vector<Known> known_;
};

class StillFootage : public Footage {
public:
    StillFootage(Image image, Resampler resample) : image_(std::move(image)), resample_(resample) {}

    PictureRef view(const Framing& framing, u32 /*frame*/, u64 /*time_ns*/) const override {
        const Size size = framing.whole;
        const PictureRef whole =
            pictures_.get(0, Framing::of(size), [image = image_, size, resample = resample_] {
                return filling(middle_of(image, size), size, resample);
            });
        return scaled(cropped(whole, framing.part), framing.output);
    }

private:
    Image image_;
    Resampler resample_;
    mutable SharedPictures pictures_;
};

// It is scaled for every frame, so that takes one step, and only the part that is seen.
class MovingFootage : public Footage {
public:
    explicit MovingFootage(Reel reel) : playback_(std::make_shared<Playback>(std::move(reel))) {}

    PictureRef view(const Framing& framing, u32 frame, u64 time_ns) const override {
        const u64 position = playback_->position(frame, time_ns);
        std::optional<Rows> decoded;
        return pictures_.get(
            position, framing, [playback = playback_, position, framing, decoded]() mutable {
                if (!decoded)
                    decoded =
                        middle_of(playback->image_at(position, framing.output), framing.whole);
                const Rect part =
                    framing.with_whole(decoded->size()).part.clamped_to(Rect::of(decoded->size()));
                return filling(decoded->part(part), framing.output, resampled_without_aliasing);
            });
    }

private:
    std::shared_ptr<Playback> playback_;
    mutable SharedPictures pictures_;
};

// The descriptor may be another process's choice.
void check_readable(const FootageFile& file) {
    struct stat status{};
    if (fstat(file.fd.get(), &status) < 0 || !S_ISREG(status.st_mode))
        reject("it is no regular file");
    if (read_text(file, 0, 1).empty()) reject("it is empty");
}

std::shared_ptr<const Footage> load_single(const std::shared_ptr<const FootageFile>& file) {
    if (is_photo(*file))
        return std::make_shared<StillFootage>(decode_photo(*file), resampled_without_aliasing);
    return std::make_shared<MovingFootage>(is_y4m(*file) ? y4m_reel(file) : ffmpeg_reel(file));
}

}  // namespace

std::shared_ptr<const Footage> Footage::load(std::vector<FootageFile> files) {
    if (files.empty() || files.size() > most_footage_files)
        reject("a scene takes 1 to {} files, not {}", most_footage_files, files.size());
    for (const FootageFile& file : files) naming_file(file.name, [&] { check_readable(file); });
    if (files.size() > 1) return std::make_shared<MovingFootage>(photo_reel(std::move(files)));
    const auto file = std::make_shared<const FootageFile>(std::move(files.front()));
    return naming_file(file->name, [&] { return load_single(file); });
}

std::shared_ptr<const Footage> Footage::load_plain_png(const FootageFile& file) {
    return naming_file(file.name, [&] {
        check_readable(file);
        return std::make_shared<StillFootage>(decode_plain_png(file), resampled);
    });
}

}  // namespace subdevsim
