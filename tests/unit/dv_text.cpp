// Timings and EDIDs as text.
#include "drivers/bridges/dv_text.hpp"

#include "drivers/bridges/dv_timings.hpp"
#include "drivers/bridges/edid.hpp"
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"

namespace subdevsim::test {

TEST_CASE("The exact text of timings gives them back", "[hdmi]") {
    std::mt19937 random(1);
    for (const v4l2_dv_timings& standard : standard_timings()) {
        CHECK(exact_text(standard) == to_text(standard));
        v4l2_dv_timings odd = standard;
        odd.bt.hsync += random() % 50;
        odd.bt.vbackporch += random() % 50;
        odd.bt.pixelclock += random() % 100'000;
        odd.bt.polarities = random() % 4;
        odd.bt.flags = random() % 4096;
        for (const v4l2_dv_timings& timings : {standard, as_counted(standard), odd}) {
            CAPTURE(exact_text(timings));
            const v4l2_dv_timings parsed = parse_timings(exact_text(timings));
            // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the structure is packed
            CHECK(std::memcmp(&parsed, &timings, sizeof parsed) == 0);
            CHECK(to_text(parse_timings(to_text(timings))) == to_text(timings));
        }
    }
}

TEST_CASE("A name finds its standard timings", "[hdmi]") {
    const std::pair<const char*, const char*> cases[] = {
        {"640x480p60", "640x480p59 (800x525)"},       {"640x480p59", "640x480p59 (800x525)"},
        {"1920x1080i60", "1920x1080i30 (2200x1125)"}, {"1920x1080P24", "1920x1080p24 (2750x1125)"},
        {"1920x1080p25", "1920x1080p25 (2640x1125)"}, {"1920x1080p29.97", "reduced-fps"},
        {"1280x800p60", "1280x800p59 (1680x831)"},    {"1920x1200p60", "1920x1200p59 (2080x1235)"}};
    for (const auto& [name, text] : cases) CHECK_THAT(to_text(parse_timings(name)), Has(text));
}

TEST_CASE("With vivid's limits, as many timings are listed as vivid lists", "[hdmi]") {
    const v4l2_dv_timings_cap cap = parse_timings_cap(
        "min:16x16@14000000 max:4096x2160@775000000 stds:CEA-861,DMT,CVT,GTF "
        "caps:interlaced,progressive");
    CHECK(std::ranges::count_if(standard_timings(), [&](const v4l2_dv_timings& timings) {
              return is_within(timings, cap);
          }) == 109);
}

TEST_CASE("A bridge's bad keys are named with their place", "[hdmi]") {
    const TempFolder folder;
    std::vector<u8> edid = edid_for(widest_cap());
    CHECK(parse_edid(edid_text(edid)) == edid);
    edid[128 + edid[130] - 1] = 0x10;  // the last byte of the CEC address
    const std::pair<std::string, std::string> cases[] = {
        {"pads: [{flags: [source]}]", "needs a pad with a `dv` key"},
        {"pads: [{flags: [source], dv: {query: nolink}}]", R"(did you mean "no-link")"},
        {"pads: [{flags: [source], dv: {caps: 'min:640x350'}}]", "like min:640x350@13000000"},
        {"pads: [{flags: [source], dv: {detect: '8x8p1 (9x9) stds:CEA'}}]",
         R"(unknown word "CEA")"},
        {"pads: [{flags: [source], dv: {current: '8x8p1 (9x9) h:1/1/1'}}]", "total size of (11x9)"},
        {"pads: [{flags: [source], dv: {}}], edid: 00ff", "this has 4 digits"},
        {"pads: [{flags: [source], dv: {}}], edid: 00 fx", "byte 1"},
        {"pads: [{flags: [source], dv: {}}], edid: " + edid_text(edid),
         "1.0.1.0 goes on after a zero"}};
    for (const auto& [keys, cause] : cases) {
        const std::string board = folder.write(
            "board.yaml",
            "version: 1\nentities:\n  - {name: Bridge, type: hdmi-bridge, " + keys + "}\n");
        CHECK_THAT(cli({"run", "-b", board, "--", "true"}).err, Has("board.yaml:3:") && Has(cause));
    }
}

}  // namespace subdevsim::test
