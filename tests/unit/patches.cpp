// A picture with patches gives the same frame as one that was drawn whole.
#include "drivers/pixels/frame_writer.hpp"
#include "drivers/pixels/transforms.hpp"
#include "tests/support/test.hpp"
#include "tests/unit/guarded_frame.hpp"

namespace subdevsim::test {
namespace {

// One in four has the full width.
Rect random_place(std::mt19937& random, Size bounds) {
    const auto below = [&](u32 end) { return static_cast<u32>(random() % end); };
    const Size size{below(4) == 0 ? bounds.width : 1 + below(bounds.width),
                    1 + below(bounds.height)};
    return {static_cast<s32>(below(bounds.width - size.width + 1)),
            static_cast<s32>(below(bounds.height - size.height + 1)), size};
}

}  // namespace

TEST_CASE("Patches anywhere are cropped and packed like the whole picture", "[formats]") {
    const u32 seed = GENERATE(1, 2, 3);
    std::mt19937 random(seed);
    constexpr Size size{211, 23};
    for (const PixelFormat& pixel : all_pixel_formats()) {
        if (pixel.family == PixelFamily::metadata) continue;
        const Rect crop{2 * static_cast<s32>(random() % 4), 2 * static_cast<s32>(random() % 3),
                        size.shrunk_by(6 + random() % 4, 4 + random() % 2)};
        VideoFormat format{&pixel, crop.size};
        format.lay_out(seed == 1 ? 1 : 32);
        const Encoding encoding = encoding_for(pixel);
        const PictureRef background = picture_of(noise_image(encoding, size, seed));

        // From the second frame on, the background is a copy.
        FrameWriter writer(format);
        for (int frame = 0; frame < 3; ++frame) {
            PictureRef patched = background;
            const Image whole = noise_image(encoding, size, seed);
            for (int patch = 0; patch < 3; ++patch) {
                const Rect place = random_place(random, size);
                const Image piece = noise_image(encoding, place.size, random());
                patched = Picture::patched(patched, picture_of(piece), place.left, place.top);
                whole.view(place).copy_from(piece);
            }
            const GuardedFrame written(format, 0), expected(format, 0);
            writer.write(*writer.prepare(cropped(patched, crop)), written.memory);
            pack(whole.view(crop), format, expected.memory);
            CAPTURE(seed, pixel.description, frame);
            CHECK((written.planes == expected.planes));
        }
    }
}

}  // namespace subdevsim::test
