#include <cstdio>
// libjpeg's header needs FILE.
#include <jpeglib.h>

#include "tests/unit/footage_support.hpp"

namespace subdevsim::test {
namespace {

struct JpegRecipe {
    Size size{32, 16};
    J_COLOR_SPACE space = JCS_RGB;
    bool progressive = false;
    std::string exif;
};

// Its top left quarter is orange, and the rest is black.
std::string make_jpeg(const JpegRecipe& recipe) {
    using Samples = std::vector<u8>;
    const bool grey = recipe.space == JCS_GRAYSCALE, inks = recipe.space == JCS_CMYK;
    const Samples orange = grey   ? Samples{150}
                           : inks ? Samples{240, 120, 0, 255}
                                  : Samples{240, 120, 0};
    jpeg_error_mgr errors{};
    jpeg_compress_struct jpeg{};
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    u8* bytes = nullptr;
    unsigned long length = 0;
    jpeg_mem_dest(&jpeg, &bytes, &length);
    jpeg.image_width = recipe.size.width;
    jpeg.image_height = recipe.size.height;
    jpeg.input_components = int(orange.size());
    jpeg.in_color_space = recipe.space;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 98, TRUE);
    if (recipe.progressive) jpeg_simple_progression(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    if (!recipe.exif.empty())
        jpeg_write_marker(&jpeg, JPEG_APP0 + 1, reinterpret_cast<const u8*>(recipe.exif.data()),
                          u32(recipe.exif.size()));
    Samples black(recipe.size.width * orange.size()), top = black;
    for (size_t i = 0; i < (recipe.size.width + 1) / 2 * orange.size(); ++i)
        top[i] = orange[i % orange.size()];
    for (u32 y = 0; y < recipe.size.height; ++y) {
        u8* row = (2 * y < recipe.size.height ? top : black).data();
        jpeg_write_scanlines(&jpeg, &row, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    std::string file(bytes, bytes + length);
    free(bytes);
    return file;
}

std::string exif_with_orientation(char value, bool big_endian) {
    using namespace std::string_literals;
    return big_endian ? "Exif\0\0MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0"s + value + "\0\0"s
                      : "Exif\0\0II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0"s + value + "\0\0\0"s;
}

Painter plain_grey(double level) {
    return [level](double, double) { return Rgb{level, level, level}; };
}

}  // namespace

TEST_CASE("A JPEG of any kind and size shows its colours", "[footage]") {
    const TempFolder folder;
    for (const JpegRecipe& recipe : std::vector<JpegRecipe>{{},
                                                            {.size = {33, 17}},
                                                            {.size = {1, 1}},
                                                            {.size = {8160, 6120}},
                                                            {.space = JCS_GRAYSCALE},
                                                            {.space = JCS_CMYK},
                                                            {.progressive = true},
                                                            {.exif = {"Exif\0\0II*\0\xff", 11}}}) {
        CAPTURE(recipe.size.width, recipe.space, recipe.progressive);
        const auto footage = footage_at(folder.write("a, b.png", make_jpeg(recipe)));
        const Rgb expected = recipe.space == JCS_GRAYSCALE ? Rgb{150, 150, 150} : Rgb{240, 120, 0};
        const PictureRef picture = footage->picture({32, 16}, 0, 0);
        CHECK(largest_difference(color_at(picture, 4, 2), expected) < 8);
        CHECK(footage->picture({32, 16}, 7, 1000) == picture);
    }
}

TEST_CASE("EXIF's eight orientations bring a photo upright", "[footage]") {
    const TempFolder folder;
    // Whether the stored top left corner belongs on the right, and at the bottom.
    const std::pair<u32, u32> corners[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    for (char value = 1; value <= 8; ++value) {
        CAPTURE(int(value));
        const std::string jpeg = make_jpeg({.exif = exif_with_orientation(value, value % 2)});
        const Size size = value <= 4 ? Size{32, 16} : Size{16, 32};
        const PictureRef picture = footage_at(folder.write("a", jpeg))->picture(size, 0, 0);
        int bright = 0;
        for (u32 y = 0; y < size.height; ++y)
            for (u32 x = 0; x < size.width; ++x) bright += color_at(picture, x, y)[0] > 120;
        CHECK(bright == 16 * 8);
        const auto [right, bottom] = corners[(value - 1) % 4];
        CHECK(color_at(picture, right * (size.width - 1), bottom * (size.height - 1))[0] > 200);
    }
}

TEST_CASE("A PNG of any kind shows its colours, on white", "[footage][clients]") {
    const TempFolder folder;
    const Words kinds{"gray", "gray16be", "rgb48be", "pal8", "monob", "rgba", "ya8"};
    Words command{"-f", "lavfi", "-i", "color=black@0.5:7x5,format=rgba"};
    for (const std::string& kind : kinds)
        command = command + Words{"-frames", "1", "-pix_fmt", kind, folder / (kind + ".png")};
    run_ffmpeg(command + Words{"-frames", "1", "-flags", "+ildct", folder / "interlaced.png"});
    for (const std::string& kind : kinds + Words{"interlaced"}) {
        CAPTURE(kind);
        const bool has_alpha = kind == "rgba" || kind == "ya8" || kind == "interlaced";
        const auto picture = footage_at(folder / (kind + ".png"))->picture({7, 5}, 0, 0);
        CHECK(largest_difference(color_at(picture, 6, 4), plain_grey(has_alpha ? 128 : 0)(0, 0)) <=
              1);
    }
    const auto plain = Footage::load_plain_png(open_footage_files(folder / "rgba.png").front());
    CHECK(color_at(plain->picture({7, 5}, 0, 0), 0, 0) == Rgb{0, 0, 0});
}

TEST_CASE("A large reduction of a photo does not alias", "[footage]") {
    const TempFolder folder;
    write_png(folder / "lines.png", 200, 200, [](double x, double y) {
        return Rgb{int(x) % 5 == 0 ? 255.0 : 0, int(y) % 5 == 0 ? 255.0 : 0, 255};
    });
    const auto footage = footage_at(folder / "lines.png");
    for (const u32 side : {1, 8, 13, 40}) {
        const PictureRef picture = footage->picture({side, side}, 0, 0);
        for (u32 at = 0; at < side; ++at)
            CHECK(largest_difference(color_at(picture, at, at), {51, 51, 255}) <=
                  (side == 13 ? 5 : 0));
    }
}

TEST_CASE("A folder shows one picture for each frame, in natural order", "[footage]") {
    const TempFolder folder;
    for (const int number : {10, 9, 100})
        write_png(folder / fmt::format("shot {}.png", number), number, 3, plain_grey(number));
    folder.write(".hidden.png", "junk");
    folder.write("notes.txt", "junk");
    REQUIRE(mkfifo((folder / "pipe.png").c_str(), 0600) == 0);
    const auto footage = footage_at(folder.path());
    const auto level = [&](u32 frame) {
        return color_at(footage->picture({4, 4}, frame, 0), 0, 0)[0];
    };
    CHECK(std::vector{level(0), level(1), level(2), level(3), level(4)} ==
          std::vector<double>{9, 10, 100, 9, 10});
    fs::resize_file(folder / "shot 100.png", 20);
    CHECK(level(5) == 10);
    CHECK_THROWS_WITH(footage_at(folder.path()), Has("shot 100.png") && Has("cut short"));
}

TEST_CASE("A missing, broken or huge photo is refused with the cause", "[footage]") {
    const TempFolder folder;
    CHECK_THROWS_WITH(footage_at(folder.path()), Has("no PNG or JPEG file"));
    CHECK_THROWS_WITH(footage_at(folder / "gone"), Has("gone") && Has("No such file"));
    CHECK_THROWS_WITH(footage_at(folder.write("empty", "")), Has("it is empty"));
    REQUIRE(mkfifo((folder / "pipe").c_str(), 0600) == 0);
    CHECK_THROWS_WITH(footage_at(folder / "pipe"), Has("no regular file"));

    write_png(folder / "whole.png", 16, 16, gradient);
    for (const std::string& whole :
         {read_file(folder / "whole.png"), make_jpeg({}), make_jpeg({.progressive = true})})
        for (size_t length = 4; length + 4 < whole.size(); length += 7)
            CHECK_THROWS_WITH(footage_at(folder.write("cut", whole.substr(0, length))),
                              Has("cut\": it is broken"));

    write_png(folder / "wide.png", 8193, 1, plain_grey(0));
    CHECK_THROWS_WITH(footage_at(folder / "wide.png"), Has("more than 8192 pixels"));
    CHECK_THROWS_WITH(footage_at(folder.write("wide.jpg", make_jpeg({.size = {16385, 1}}))),
                      Has("more than 16384 pixels"));
}

}  // namespace subdevsim::test
