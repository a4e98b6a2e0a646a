// Mistakes in a board's controls.
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"

namespace subdevsim::test {

TEST_CASE("`check` explains a mistake in a control", "[cli][controls]") {
    const std::string custom = "id: 0x981900, name: Own, ";
    std::string oversized = custom + "type: button";
    for (int i = 1; i <= 4; ++i)
        oversized +=
            fmt::format("}}, {{id: 0x98190{}, name: A, type: u8, max: 1, dims: [65536]", i);

    const std::pair<std::string, std::string> mistakes[] = {
        {"name: brightnes, max: 1", "did you mean \"brightness\""},
        {"name: gain", "\"max\" is missing"},
        {"name: gain, max: 9, defualt: 1", "did you mean \"default\""},
        {"name: gain, min: 5, max: 4", "4 is outside the range 5 to"},
        {"name: gain, max: 0x80000000", "outside the range 0 to 2147483647"},
        {"name: gain, max: 9, default: 10", "10 is outside the range 0 to 9"},
        {"name: gain, max: 9, step: 0", "0 is outside the range 1 to"},
        {"name: gain, max: 9, step: 2", "steps of 2 from 0 do not reach 9"},
        {"name: gain, max: 9, flags: [readonly]", "did you mean \"read-only\""},
        {"name: gain, max: 9}, {name: V4L2_CID_GAIN, max: 9", "already has this control"},
        {"name: gain, max: 9, active_when: {control: hue, value: 0}", "no earlier control \"hue\""},
        {"name: test_pattern", "\"menu\" is missing"},
        {"name: test_pattern, menu: []", "a menu needs an item"},
        {"name: test_pattern, menu: ['', On]", "the default is an empty menu item"},
        {"name: power_line_frequency, default: 4", "4 is outside the range 0 to 3"},
        {"id: 0x981900, type: button, name: " + std::string(32, 'x'), "longer than 31 bytes"},
        {"id: 0xf01900, name: Own, type: button", "earlier control of type class"},
        {custom + "type: class", "ends in 0001"},
        {custom + "type: integr", "did you mean \"integer\""},
        {custom + "type: bitmask, max: 5, default: 2", "bits that max lacks"},
        {custom + "type: string, max: 2, default: abc", "0 to 2 bytes"},
        {custom + "type: area, default: 0x4", "0 is outside the range 1 to"},
        {custom + "type: u8, max: 256", "256 is outside the range 0 to 255"},
        {custom + "type: button, dims: [2]", "cannot be an array"},
        {custom + "type: u8, max: 1, dims: [1, 1, 1, 1, 1]", "at most 4 dimensions"},
        {custom + "type: u16, max: 1, dims: [256, 256]", "65536 bytes"},
        {"name: gain, max: 9, value: 10", "range lacks this value"},
        {"name: power_line_frequency, value: 7, unchecked: true", "has no item 7"},
        {custom + "type: u8, max: 9, dims: [2], value: [1]", "expected 2 elements"},
        {custom + "type: u8, max: 9, value: 257", "does not fit the control's type"},
        {custom + "type: u8, max: 9, flags: [dynamic-array]", "has one dimension"},
        {custom + "type: 0x111, default: 0g", "pairs of hexadecimal digits"},
        {oversized, "hold at most 262144 bytes"},
    };
    const TempFolder folder;
    for (const auto& [control, cause] : mistakes) {
        CAPTURE(control);
        const std::string file =
            folder.write("board.yaml",
                         "version: 1\nentities:\n  - name: Lens\n    type: lens\n    controls: [{" +
                             control + "}]\n");
        const Outcome outcome = cli({"check", file});
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err, StartsWith(file + ":5:") && Has(cause));
    }
}

}  // namespace subdevsim::test
