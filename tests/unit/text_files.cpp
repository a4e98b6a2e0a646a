#include "daemon/board/text_file.hpp"
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

std::string units_as_bytes(const std::vector<u32>& units, size_t unit_size, bool big_endian) {
    std::string bytes;
    for (const u32 unit : units)
        for (size_t i = 0; i < unit_size; ++i)
            bytes += static_cast<char>(unit >> 8 * (big_endian ? unit_size - 1 - i : i));
    return bytes;
}

}  // namespace

TEST_CASE("UTF-16 and UTF-32 become UTF-8, with U+FFFD for each bad unit", "[board]") {
    struct Sample {
        size_t unit_size;
        std::vector<u32> units;
        std::string text;
    };
    std::vector<u32> long_text(9000, 0x20ac);
    long_text[0] = long_text[1] = 'a';
    const Sample samples[] = {
        {2, {0xfeff, 'a', 0xe9, 0x20ac, 0xd83d, 0xdcf7}, "aé€\U0001f4f7"},
        {2,
         {'a', 'b', 0xd83d, 'c', 0xdcf7, 0xd83d, 0xd83d, 0xdcf7},
         "ab\ufffdc\ufffd\ufffd\U0001f4f7"},
        {2, {'a', 'b', 0xd83d}, "ab\ufffd"},
        {2, long_text, "aa" + repeated("€", 8998)},
        {4, {0xfeff, 'a', 0xe9, 0x1f4f7}, "aé\U0001f4f7"},
        {4, {'a', 0x110000, 'b', 0xdc00, 0xffffffff}, "a\ufffdb\ufffd\ufffd"}};
    const TempFolder folder;
    for (const Sample& sample : samples) {
        for (const bool big_endian : {false, true}) {
            CAPTURE(sample.unit_size, big_endian);
            const std::string bytes = units_as_bytes(sample.units, sample.unit_size, big_endian);
            CHECK(read_text_file(folder.write("whole", bytes)) == sample.text);
            CHECK(read_text_file(folder.write("cut", bytes + 'x')) == sample.text);
        }
    }
}

TEST_CASE("A missing converter is named, with the way out", "[board]") {
    const TempFolder folder;
    const std::string board = folder.write("board", units_as_bytes({0xfeff, 'a'}, 2, false));
    // glibc reads this folder first, and so looks for a module that is not there.
    folder.write("gconv-modules", "module UTF-16LE// INTERNAL absent 1\n");
    const Outcome outcome = cli({"check", board}, {{"GCONV_PATH=" + folder.path().string()}});
    CHECK(outcome.status != 0);
    CHECK_THAT(outcome.err,
               Has(board + ":1:1: the file is UTF-16LE") && Has("save the file as UTF-8"));
}

}  // namespace subdevsim::test
