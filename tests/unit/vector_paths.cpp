// The pixel loops give the same bytes with and without the CPU's vector instructions.
#include <libyuv/cpu_id.h>

#include <numeric>

#include "drivers/pixels/adjustment.hpp"
#include "drivers/pixels/bayer.hpp"
#include "drivers/pixels/channel_mix.hpp"
#include "drivers/pixels/packing.hpp"
#include "drivers/pixels/shading.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/scene/patterns.hpp"
#include "drivers/stages/develop.hpp"
#include "drivers/vimc/mean_demosaic.hpp"
#include "tests/support/test.hpp"
#include "tests/unit/guarded_frame.hpp"

namespace subdevsim::test {
namespace {

using PixelBytes = std::vector<u8>;

// Narrower than a vector, whole vectors, and vectors with a rest.
constexpr Size loop_sizes[] = {{4, 2}, {128, 4}, {204, 10}};

// Never the same Picture twice, so that no step's image is reused from the other path.
PictureRef noise_picture(Encoding encoding, Size size) {
    return picture_of(noise_image(encoding, size, 1));
}

PixelBytes bytes_of_image(const Image& image) {
    PixelBytes bytes;
    const size_t length = size_t{image.size().width} * image.encoding().pixel_bytes();
    for (u32 y = 0; y < image.size().height; ++y)
        bytes.insert(bytes.end(), image.row<u8>(y), image.row<u8>(y) + length);
    return bytes;
}

// The largest difference in any byte.
int gap_between_paths(const std::function<PixelBytes()>& make) {
    libyuv::MaskCpuFlags(libyuv::kCpuInitialized);
    REQUIRE_FALSE(libyuv::TestCpuFlag(libyuv::kCpuHasAVX2));
    const PixelBytes portable = make();
    libyuv::MaskCpuFlags(-1);
    const PixelBytes vector = make();
    REQUIRE(vector.size() == portable.size());
    REQUIRE_FALSE(vector.empty());
    int gap = 0;
    for (size_t i = 0; i < vector.size(); ++i)
        gap = std::max(gap, std::abs(vector[i] - portable[i]));
    return gap;
}

int gap_of_step(Encoding encoding, Size size, const std::function<PictureRef(PictureRef)>& step) {
    return gap_between_paths(
        [&] { return bytes_of_image(step(noise_picture(encoding, size))->image()); });
}

}  // namespace

TEST_CASE("Steps on RGB are the same on the vector and portable paths", "[vector]") {
    const Size size = loop_sizes[GENERATE(0, 1, 2)];
    CAPTURE(size.width);
    const auto gap = [&](const auto& step) { return gap_of_step({}, size, step); };
    CHECK(gap([](const auto& in) { return scaled(in, {75, 7}); }) == 0);
    CHECK(gap([](const auto& in) { return scaled(in, {333, 21}); }) == 0);
    CHECK(gap([](const auto& in) { return flipped(in, true, false); }) == 0);
    CHECK(gap([](const auto& in) { return flipped(in, false, true); }) == 0);
    CHECK(gap([](const auto& in) { return adjusted(in, {-20, 200, 90, 37}); }) == 0);
    CHECK(gap([](const auto& in) { return mosaiced(in, {Encoding::bayer, {}, 10}); }) == 0);
    CHECK(gap([](const auto& in) { return mosaiced_light(in, {}); }) == 0);
}

TEST_CASE("Adjusting straight to Bayer equals adjusting and then mosaicing", "[vector]") {
    const Size size{GENERATE(4U, 203U), 5};
    const Encoding bayer{Encoding::bayer, uapi::BayerOrder(GENERATE(0, 1, 2, 3)),
                         static_cast<u8>(GENERATE(8, 10, 16))};
    const ColorAdjustment adjustments[] = {{-20, 200, 90, 37}, {37},    {-128, 255}, {127, 0},
                                           {-512, 256},        {5, 77}, {-300, 999}, {70000}};
    const ColorAdjustment how = adjustments[GENERATE(0, 1, 2, 3, 4, 5, 6, 7)];
    CAPTURE(size.width, bayer.order, +bayer.depth, how.brightness, how.contrast);
    CHECK(gap_of_step({}, size, [&](const auto& in) { return adjusted(in, how, bayer); }) == 0);
    const PictureRef in = noise_picture({}, size);
    CHECK(bytes_of_image(adjusted(in, how, bayer)->image()) ==
          bytes_of_image(mosaiced(adjusted(in, how), bayer)->image()));
}

TEST_CASE("Steps on Bayer are the same on the vector and portable paths", "[vector]") {
    const Size size = loop_sizes[GENERATE(0, 1, 2)];
    const int order = GENERATE(0, 1, 2, 3);
    const u8 depth = GENERATE(8, 10, 16);
    CAPTURE(size.width, order, +depth);
    const auto gap = [&](const auto& step) {
        return gap_of_step({Encoding::bayer, uapi::BayerOrder(order), depth}, size, step);
    };
    stages::Settings settings;
    settings.balance.black_level.fill(4096);
    settings.balance.set_gains(1.68, 1, 1.47);
    settings.matrix.set_weight(0, 1, -0.3);
    CHECK(gap([](const auto& in) { return demosaiced(in); }) == 0);
    CHECK(gap([](const auto& in) { return demosaiced_by_mean(in, 5); }) == 0);
    CHECK(gap([](const auto& in) { return exposed(in, {1.7, 64, 10}); }) == 0);
    CHECK(gap([](const auto& in) { return converted(in, {Encoding::bayer, {}, 12}); }) == 0);
    CHECK(gap([&](const auto& in) { return stages::developed(in, settings); }) == 0);
    settings.matrix.set_weight(1, 2, -31.9);
    settings.matrix.set_weight(1, 1, 31.9);
    settings.matrix.set_offset(2, -9000);
    CHECK(gap([&](const auto& in) { return stages::developed(in, settings); }) == 0);
    settings.matrix.set_weight(2, 0, 33);  // too much for 16 bits
    CHECK(gap([&](const auto& in) { return stages::developed(in, settings); }) == 0);
}

TEST_CASE("Any mix of channels is the same on both paths", "[vector]") {
    std::mt19937 random(1);
    const Image pixels = noise_picture({}, {150, 2})->image();
    for (int round = 0; round < 200; ++round) {
        const auto weight = [&] { return s16(s16(random()) >> round % 8); };
        const auto any_mix = [&] {
            return ChannelMix{weight(),          weight(),    weight(), s32(random()) >> 13,
                              u8(random() % 64), u8(random())};
        };
        const std::array mixes{any_mix(), any_mix()};
        CHECK(gap_between_paths([&] {
                  PixelBytes bytes(300);
                  mix_channel(mixes[0], pixels.row<u32>(0), bytes.data(), 150);
                  mix_block_channels(mixes, pixels.row<u32>(0), pixels.row<u32>(1),
                                     {&bytes[150], &bytes[225]}, 75);
                  return bytes;
              }) == 0);
    }
}

TEST_CASE("A chain of steps gives the same whether or not its images are kept", "[vector]") {
    using Step = std::function<PictureRef(const PictureRef&)>;
    ShadingGrid grid{{0, 90'000}, {1000, 300'000}};
    for (size_t i = 0; i < grid.gains.size(); ++i)
        grid.gains[i] = {u32(3000 + i), 4096, u32(5000 - i)};
    const Step steps[] = {
        [](const auto& in) { return scaled(in, {in->size().width + 7, in->size().height + 5}); },
        [](const auto& in) {
            return scaled(in, {in->size().width * 2 / 3 + 2, in->size().height / 2 + 2});
        },
        [](const auto& in) {
            return cropped(in, {1, 2, in->size().shrunk_by(1, 2).expanded_to({4, 4})});
        },
        [](const auto& in) { return flipped(in, true, false); },
        [](const auto& in) { return flipped(in, false, true); },
        [](const auto& in) { return converted(in, {}); },
        [&](const auto& in) { return shaded(converted(in, {Encoding::bayer, {}, 16}), grid); },
        [](const auto& in) {
            return stages::developed(converted(in, {Encoding::bayer, {}, 10}), {});
        }};
    for (u32 seed = 0; seed < 200; ++seed) {
        CAPTURE(seed);
        std::mt19937 random(seed);
        PictureRef streamed = noise_picture({}, {70, 22});
        PictureRef kept = noise_picture({}, {70, 22});
        for (int i = 0; i < 5; ++i) {
            const Step& step = steps[random() % std::size(steps)];
            streamed = step(streamed);
            kept = step(picture_of(kept->image()));
        }
        CHECK((bytes_of_image(streamed->image()) == bytes_of_image(kept->image())));
    }
}

TEST_CASE("A still pattern's rows of one kind are equal", "[vector]") {
    for (const Pattern& pattern : all_patterns()) {
        if (pattern.animate) continue;
        for (const Size size : {Size{37, 301}, Size{50, 9}}) {
            CAPTURE(pattern.name, size.height);
            std::map<u32, std::vector<u32>> of_kind;
            for (u32 y = 0; y < size.height; ++y) {
                std::vector<u32> row(size.width);
                for (u32 x = 0; x < size.width; ++x) row[x] = pattern.color({x, y, size});
                REQUIRE(of_kind.emplace(pattern.row_kind(y, size.height), row).first->second ==
                        row);
            }
        }
    }
}

TEST_CASE("Every format is packed and unpacked the same on both paths", "[vector]") {
    const Size size = loop_sizes[GENERATE(0, 1, 2)];
    for (const PixelFormat& pixel : all_pixel_formats()) {
        if (pixel.family == PixelFamily::metadata) continue;  // only copied
        CAPTURE(size.width, pixel.description);
        VideoFormat format{&pixel, size};
        format.lay_out();
        const auto packed = [&] {
            const std::vector<u32> sizes = format.buffer_sizes();
            PixelBytes bytes(std::accumulate(sizes.begin(), sizes.end(), size_t{0}));
            std::vector<u8*> planes{bytes.data()};
            for (const u32 length : sizes) planes.push_back(planes.back() + length);
            planes.pop_back();
            pack(noise_picture(encoding_for(pixel), size)->image(), format, planes);
            return bytes;
        };
        CHECK(gap_between_paths(packed) == 0);
        if (!pixel.can_unpack()) continue;
        const PixelBytes frame = packed();
        std::vector<const u8*> planes{frame.data()};
        for (const u32 length : format.buffer_sizes()) planes.push_back(planes.back() + length);
        planes.pop_back();
        CHECK(gap_between_paths([&] { return bytes_of_image(unpack(planes, format)); }) == 0);
    }
}

}  // namespace subdevsim::test
