// Board files as people save them, their limits, and the schema.
#include "tests/support/clients.hpp"
#include "tests/support/control_board.hpp"
#include "tests/support/dumps.hpp"
#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

constexpr char accented_board[] = R"(version: 1
name: small
entities:
  - &first
    name: Caméra
    type: sensor
    format: SRGGB10_1X10/64x48
  - {<<: *first, name: Other}
)";

// Enough for text whose letters take at most two bytes in UTF-8.
std::string as_utf16(const std::string& text, bool big_endian) {
    std::string bytes;
    for (size_t i = 0; i < text.size(); ++i) {
        u32 letter = static_cast<u8>(text[i]);
        if (letter >= 0xc0) letter = (letter & 0x1f) << 6 | (static_cast<u8>(text[++i]) & 0x3f);
        bytes += static_cast<char>(big_endian ? letter >> 8 : letter);
        bytes += static_cast<char>(big_endian ? letter : letter >> 8);
    }
    return bytes;
}

std::string graph_of(const std::string& text) {
    const TempFolder folder;
    return output_of({subdevsim_path, "run", "-b", folder.write("file", text), "--",
                      suite_file(trixie, "bin/media-ctl"), "-p"});
}

std::string board_of_lenses(size_t count) {
    std::string board = "version: 1\nentities:\n";
    for (size_t i = 0; i < count; ++i) board += fmt::format("  - {{name: e{}, type: lens}}\n", i);
    return board;
}

std::string board_with_pads(size_t count) {
    return "version: 1\nentities:\n  - name: wide\n    type: generic\n    pads:\n" +
           repeated("      - flags: [sink]\n", count);
}

// Prints a line for each mistake. PyYAML expands the merges.
std::string schema_errors(const Words& files) {
    const std::string script = R"(
import json, sys, jsonschema, yaml
schema = json.load(open(sys.argv[1]))
jsonschema.Draft7Validator.check_schema(schema)
for path in sys.argv[2:]:
    for board in yaml.safe_load_all(open(path, "rb")):
        for error in jsonschema.Draft7Validator(schema).iter_errors(board):
            print(path, list(error.path), error.message)
)";
    return output_of(
        Words{"/usr/bin/python3", "-c", script, TEST_SOURCE_DIR "/docs/board.schema.json"} + files);
}

}  // namespace

TEST_CASE("Encodings and line ends do not change a board or a dump", "[board][import][clients]") {
    for (const std::string& text : Words{accented_board, camera_dump}) {
        const std::string graph = graph_of(text);
        CHECK_THAT(graph, Has("é") && Has("SRGGB10_1X10/64x48"));
        const std::string crlf = replaced(text, "\n", "\r\n");
        const std::map<std::string, std::string> saved{
            {"BOM", "\ufeff" + text},
            {"CRLF", crlf},
            {"CR", replaced(text, "\n", "\r")},
            {"UTF-16LE", "\xff\xfe" + as_utf16(crlf, false)},
            {"UTF-16BE", "\xfe\xff" + as_utf16(text, true)},
            {"UTF-16 with no mark", as_utf16(text, false)},
            {"a code fence", "```yaml\n" + text + "```\n"},
            {"no-break spaces", replaced(text, ": ", ":\u00a0")},
            {"a Latin-1 comment", "# caf\xe9\n" + text},
        };
        for (const auto& [form, bytes] : saved) {
            CAPTURE(form);
            CHECK(graph_of(bytes) == graph);
        }
        CHECK_THAT(
            cli({"check", "-"}, {.input = replaced(text, "é", "\xe9")}).err,
            Has(text == camera_dump ? ":6:1: " : ":5:11: ") && Has("save the file as UTF-8"));
    }
}

TEST_CASE("A bus code can be spelt in several ways", "[board][clients]") {
    const std::string graph = graph_of(accented_board);
    for (const char* code : {"srggb10_1x10", "MEDIA_BUS_FMT_SRGGB10_1X10",
                             "media_bus_fmt_SRGGB10_1x10", "0x300f", "0X300F"})
        CHECK(graph_of(replaced(accented_board, "SRGGB10_1X10", code)) == graph);
}

TEST_CASE("A mistake or a passed limit is refused with its place", "[board]") {
    const std::string generic = R"(version: 1
entities:
  - name: A
    id: 5
    node: v4l-subdev3
    type: generic
    pads:
      - flags: [source]
        format: Y8_1X8/8x8 field:none
  - {name: B, id: 6, type: lens}
)";
    std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
    for (int level = 1; level < 12; ++level)
        bomb += fmt::format("a{0}: &a{0} [{1}]\n", level,
                            repeated(fmt::format("*a{}, ", level - 1), 8));
    const auto nested = [](size_t depth) { return repeated("[", depth) + repeated("]", depth); };
    const std::string largest = generic + '#' + std::string((8 << 20) - generic.size() - 1, ' ');
    struct Refused {
        std::string text, place, cause;
    };
    const Refused cases[] = {
        {replaced(generic, "format:", "fromat:"), "9:9:", "\"fromat\"; did you mean \"format\""},
        {replaced(generic, "[source]", "[sorce]"), "8:17:", "did you mean \"source\""},
        {replaced(generic, "Y8_1X8", "Y8_1X9"), "9:17:", "did you mean \"Y8_1X8\""},
        {replaced(generic, "field:none", "field:nine"), "9:17:", "did you mean \"field:none\""},
        {replaced(generic, "v4l-subdev3", "subdev3"), "5:11:", "like video0"},
        {replaced(generic, "id: 6", "id: 5"), "10:19:", "ids must rise"},
        {replaced(generic, "id: 6", "id: 6, id: 7"), "10:22:", "given twice"},
        {replaced(accented_board, "*first", "*frist"), "8:10:", "did you mean \"first\""},
        {generic + "---\nversion: 1\nentites: []\n", "13:1:", "did you mean \"entities\""},
        {replaced(generic, "  - name", "\t- name"), "3:1:", "indented with a tab"},
        {"# nothing\n", "1:1:", "empty"},
        {largest + ' ', "1:1:", "larger than 8 MiB"},
        {nested(64), "1:1:", "expected keys with values"},
        {nested(65), "1:65:", "deeper than 64"},
        {board_of_lenses(1025), "1027:5:", "at most 1024 entities"},
        {board_with_pads(257), "262:9:", "at most 256 pads"},
        {bomb, "6:", "counting what its aliases expand to"},
        {repeated("---\nversion: 1\n", 65), "130:1:", "at most 64 boards"},
    };
    const TempFolder folder;
    for (const Refused& refused : cases) {
        CAPTURE(refused.cause);
        const std::string file = folder.write("board.yaml", refused.text);
        const Outcome outcome = cli({"check", file});
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err, StartsWith(file + ':' + refused.place) && Has(refused.cause));
    }
    for (const std::string& text : {largest, board_of_lenses(1024), board_with_pads(256)})
        CHECK(cli({"check", folder.write("board.yaml", text)}).status == 0);
}

TEST_CASE("The schema takes our boards, and rejects a misspelt key", "[board][schema][tools]") {
    const TempFolder folder;
    const std::string clone =
        cli({"import", "-"}, {.input = std::string(camera_dump) + codec_dump}).out;
    Words files{folder.write("clone", clone), folder.write("controls", control_board),
                folder.write("merges", accented_board)};
    for (const std::string& name : builtin_board_names())
        files.push_back(folder.write(name, output_of({subdevsim_path, "boards", name})));
    const std::string unexpected = schema_errors(files);
    CAPTURE(unexpected);
    CHECK(unexpected.empty());

    const std::string errors =
        schema_errors({folder.write("top", replaced(clone, "links:", "linsk:")),
                       folder.write("entity", replaced(clone, "node:", "nod:")),
                       folder.write("pad", replaced(clone, "crop_bounds:", "crop_bound:")),
                       folder.write("control", replaced(control_board, "step:", "stpe:")),
                       folder.write("foreign", replaced(accented_board, "name: Other",
                                                        "name: Other, border: 1"))});
    for (const char* key : {"'linsk'", "'nod'", "'crop_bound'", "'stpe'", "'border'"})
        CHECK_THAT(errors, Has(key));
}

}  // namespace subdevsim::test
