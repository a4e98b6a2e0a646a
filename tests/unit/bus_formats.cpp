#include "uapi/bus_formats.hpp"

#include "tests/support/clients.hpp"
#include "tests/support/files.hpp"

namespace subdevsim::test {

using uapi::BusFamily;

TEST_CASE("The bus formats are exactly those of Linux 6.12's header", "[uapi][clients]") {
    std::map<std::string, u32> theirs;
    const std::string header = suite_file(trixie, "root/usr/include/linux/media-bus-format.h");
    for (const std::string& line : lines_of(read_file(header))) {
        char name[64];
        u32 code = 0;
        if (std::sscanf(line.c_str(), "#define MEDIA_BUS_FMT_%63s %x", name, &code) == 2)
            theirs[name] = code;
    }
    REQUIRE(theirs.size() > 120);
    CHECK(uapi::all_bus_formats().size() == theirs.size());

    // The header gives each family a range of codes.
    const BusFamily families[] = {BusFamily::fixed, BusFamily::rgb,      BusFamily::yuv,
                                  BusFamily::bayer, BusFamily::jpeg,     BusFamily::vendor,
                                  BusFamily::hsv,   BusFamily::metadata, BusFamily::metadata};
    for (const auto& [name, code] : theirs) {
        CAPTURE(name);
        const uapi::BusFormat* format = uapi::find_bus_format(name);
        REQUIRE(format);
        CHECK(format->code == code);
        CHECK(uapi::bus_code_name(code) == name);
        CHECK(format->family == families[code >> 12]);
        CHECK(format->bayer_order().has_value() == (format->family == BusFamily::bayer));
        if (format->family == BusFamily::bayer) CHECK(format->depth == std::stoul(name.substr(5)));
        if (format->family == BusFamily::yuv)
            CHECK(format->depth == std::stoul(name.substr(name.find_first_of("123456789"))));
    }
}

TEST_CASE("A bus format has the depth of its widest component", "[uapi]") {
    const std::map<std::string, u32> depths = {
        {"RGB444_1X12", 4},     {"RGB555_2X8_PADHI_LE", 5},
        {"RGB565_1X16", 6},     {"ARGB8888_1X32", 8},
        {"RGB101010_1X30", 10}, {"RGB161616_1X48", 16},
        {"AHSV8888_1X32", 8},   {"JPEG_1X8", 8},
        {"META_24", 24},
    };
    for (const auto& [name, depth] : depths) CHECK(uapi::find_bus_format(name)->depth == depth);
}

TEST_CASE("Bus formats are found under any spelling, and flip", "[uapi]") {
    CHECK(uapi::find_bus_format("media_bus_fmt_uyvy8_1x16")->code == MEDIA_BUS_FMT_UYVY8_1X16);
    CHECK(uapi::find_bus_format("UYVY8") == nullptr);
    CHECK(uapi::find_bus_format(0x9999U) == nullptr);
    CHECK(uapi::bus_code_name(0x9999) == "0x9999");

    const u32 rggb = MEDIA_BUS_FMT_SRGGB10_1X10;
    CHECK(uapi::flipped_bus_code(rggb, false, false) == rggb);
    CHECK(uapi::flipped_bus_code(rggb, true, false) == MEDIA_BUS_FMT_SGRBG10_1X10);
    CHECK(uapi::flipped_bus_code(rggb, false, true) == MEDIA_BUS_FMT_SGBRG10_1X10);
    CHECK(uapi::flipped_bus_code(rggb, true, true) == MEDIA_BUS_FMT_SBGGR10_1X10);
    CHECK(uapi::flipped_bus_code(MEDIA_BUS_FMT_Y8_1X8, true, true) == MEDIA_BUS_FMT_Y8_1X8);
}

}  // namespace subdevsim::test
