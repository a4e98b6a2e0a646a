// `import`: the forms that a pasted dump takes, and what is said about a broken one.
#include "tests/support/dumps.hpp"

#include "tests/support/clients.hpp"
#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

std::string imported(const std::string& dump) {
    const TempFolder folder;
    return output_of({subdevsim_path, "import", folder.write("dump", dump)});
}

// With the node names, which only `run` keeps on every machine.
std::string printed(const std::string& board, const std::string& suite = trixie) {
    return output_of({subdevsim_path, "run", "-b", board, "--", "sh", "-ec",
                      R"(for node in /dev/media[0-9]*; do "$0" -d $node -p; done)",
                      suite_file(suite, "bin/media-ctl")});
}

std::string with_margin(const std::string& margin, const std::string& text) {
    return margin + replaced(text, "\n", "\n" + margin) + '\n';
}

std::string quoted_printable(const std::string& text) {
    std::string result;
    for (const std::string& line : lines_of(text)) {
        std::string encoded;
        for (const char& c : line) {
            const bool escape = c == '=' || (c & 0x80) != 0 || (c == ' ' && &c == &line.back());
            encoded += escape ? fmt::format("={:02X}", static_cast<u8>(c)) : std::string(1, c);
        }
        for (; encoded.size() > 76; encoded.erase(0, 75)) result += encoded.substr(0, 75) + "=\n";
        result += encoded + '\n';
    }
    return result;
}

std::string unlinked_entities(size_t count) {
    std::string dump;
    for (size_t id = 1; id <= count; ++id)
        dump +=
            fmt::format("- entity {0}: e{0} (0 pad, 0 link)\ntype V4L2 subdev subtype Lens\n", id);
    return dump;
}

}  // namespace

TEST_CASE("A clone prints the dump that it was made from", "[import][clients]") {
    const TempFolder folder;
    for (const std::string& dump :
         Words{camera_dump, codec_dump, std::string(camera_dump) + codec_dump}) {
        const std::string file = folder.write("dump.txt", dump);
        CHECK(squeezed(printed(file)) == squeezed(dump));
        CHECK(output_of({subdevsim_path, "import", file, "-o", folder / "board.yaml"}).empty());
        CHECK(squeezed(printed(folder / "board.yaml")) == squeezed(dump));
        CHECK(cli({"import", "-"}, {.input = dump}).out == read_file(folder / "board.yaml"));
    }
    CHECK_THAT(imported(camera_dump), Has("type: generic  # default") &&
                                          Has("format: YUYV/80x60  # default") &&
                                          Has("# default code: the dump says \"unknown\""));
}

TEST_CASE("Each built-in board survives dump, import, dump", "[import][clients]") {
    const TempFolder folder;
    const Words names = builtin_board_names();
    REQUIRE(names.size() >= 6);
    for (const std::string& name : names) {
        CAPTURE(name);
        const std::string dump = printed(name);
        CHECK(printed(folder.write("clone.yaml", imported(dump))) == dump);
    }
    const std::string old_dump = printed("scaling", bookworm);
    CHECK(printed(folder.write("clone.yaml", imported(old_dump)), bookworm) == old_dump);
}

TEST_CASE("However a dump was pasted, it gives the same board", "[import]") {
    const std::string dump = camera_dump;
    const std::string older = replaced(
        replaced(replaced(dump, ": SINK", ": Sink"), ": SOURCE", ": Source"), ", 0 routes", "");
    const std::string first_entity = dump.substr(dump.find("- entity 3"), 160);
    const std::map<std::string, std::string> pastes{
        {"an older media-ctl", replaced(older, "stream:0 ", "")},
        {"tabs", replaced(dump, "    ", "\t")},
        {"no indentation", replaced(dump, "    ", "")},
        {"double spacing", replaced(dump, "\n", "\n\n")},
        {"no line breaks", squeezed(dump)},
        {"wrapped", replaced(dump, " field:", "\nfield:")},
        {"a prompt and a fence",
         "It fails:\n```console\npi@host:~ $ media-ctl -p\n" + dump + "pi@host:~ $\n```\nWhy?"},
        {"talk that repeats it", dump + "Look at this:\n" + first_entity + "\npad0: Sink\n"},
        {"mail quoting", with_margin("> > ", replaced(dump, " xfer:", "\nxfer:"))},
        {"a reply in the middle",
         replaced(with_margin("> ", dump), "/90x60]\n", "/90x60]\n\nThat crop is odd.\n\n")},
        {"quoted-printable", quoted_printable(with_margin("> ", dump))},
        {"a patch",
         "> @@ -1,9 +1,9 @@\n" + with_margin("> -", codec_dump) + with_margin("> +", dump)},
        {"after a patch", "@@ -1 +1 @@\n-old\n+new\n\n" + dump},
        {"colours", replaced(dump, "model", "\x1b[1;31mmodel\x1b[0m")},
        {"HTML", replaced(replaced(replaced(dump, ">", "&gt;"), "<", "&lt;"), "\"", "&quot;")},
        {"typography",
         replaced(replaced(replaced(dump, "\":", "\u201d:"), " \"", " \u201c"), "    ", "\u00a0 ")},
        {"a lower-case code", replaced(dump, "SRGGB10_1X10", "srggb10_1x10")},
        {"a prefixed code", replaced(dump, "SRGGB10_1X10", "MEDIA_BUS_FMT_SRGGB10_1X10")},
        {"a code in hex", replaced(dump, "SRGGB10_1X10", "0x300F")},
        {"a code's old name", replaced(dump, "SRGGB10_1X10", "SRGGB10")},
    };
    const std::string board = imported(dump);
    for (const auto& [form, paste] : pastes) {
        CAPTURE(form);
        const Outcome outcome = cli({"import", "-"}, {.input = paste});
        CAPTURE(outcome.err);
        CHECK(outcome.status == 0);
        // An older media-ctl hides MUST_CONNECT, for which the clone makes up.
        Words lines = lines_of(outcome.out);
        const auto added = std::erase_if(
            lines, [](const auto& line) { return line.starts_with("    unlinked: "); });
        CHECK((added != 0) == (form == "an older media-ctl"));
        CHECK(lines == lines_of(board));
    }
}

TEST_CASE("What a clone cannot keep or a dump cannot tell is marked", "[import]") {
    const std::string board = imported(R"(
- entity 1: hdmi (1 pad, 1 link, 1 route)
    type V4L2 subdev subtype Unknown flags 0
    routes:
        0/0 -> 0/0 [ACTIVE, IMMUTABLE, SOURCE]
    pad0: Source
        [stream:0 fmt:RGB888_1X24/48x32 field:none]
        [dv.caps:BT.656/1120 min:640x350@13000000 stds:CEA-861,DMT caps:progressive]
        [dv.query:no-link]
        -> "rx":0 [ENABLED]
- entity 2: rx (3 pads, 3 links)
    type V4L2 subdev subtype Unknown flags 0
    pad0: Sink
        <- "hdmi":0 [ENABLED]
    pad1: Source
        [fmt:RGB888_1X24/0x0]
        -> "frames":0 [ENABLED]
    pad2: Source
        -> "rx-statistics":0 [ENABLED]
- entity 3: frames (1 pad, 1 link)
    type Node subtype V4L
    device node name /dev/video0
    pad0: Sink
        <- "rx":1 [ENABLED]
- entity 4: rx-statistics (1 pad, 1 link)
    type Node subtype V4L
    device node name /dev/video1
    pad0: Sink
        <- "rx":2 [ENABLED]
)");
    CHECK_THAT(board, Has("type: hdmi-bridge  # default") && Has("query: \"no-link\""));
    CHECK_THAT(board, Has("1/0 -> 0/0 [immutable]") && Has("[sink, internal]  # pad 1; default"));
    const TempFolder folder;
    const std::string no_signal =
        "  but it gets no frames: \"hdmi\" has no EDID, so its source sends nothing; "
        "`v4l2-ctl --set-edid type=hdmi` gives it one";
    CHECK(lines_of(output_of({subdevsim_path, "run", "-b", folder.write("board", board), "--",
                              subdevsim_path, "explain"})) ==
          Words{R"("frames" (/dev/video0) would start: RGB3/48x32 from "hdmi")", no_signal,
                R"("rx-statistics" (/dev/video1) would start: MET8/4096x1 from "hdmi")",
                no_signal});
}

TEST_CASE("A name with one of Unicode's line breaks prints back as it is", "[import][clients]") {
    const TempFolder folder;
    const std::string dump = replaced(camera_dump, "generator", "a\u0085b\u2028c\ufffe");
    CHECK(squeezed(printed(folder.write("dump", dump))) == squeezed(dump));
}

TEST_CASE("A dump whose DV timings cannot be read is cloned without them", "[import]") {
    const std::string board = imported(replaced(camera_dump, "32x24 field:none]",
                                                "32x24 field:none] [dv.current:BT.656/1120 ...]"));
    CHECK_THAT(board, Has("# An HDMI bridge for \"generator\" does not fit: ") && !Has("dv:"));
}

TEST_CASE("A broken dump gets a message with the line and what is missing", "[import]") {
    const std::string dump = camera_dump;
    const auto up_to = [&](const std::string& text) { return dump.substr(0, dump.find(text)); };
    const auto twin = [](int id, const char* name, const char* pad) {
        return fmt::format(
            "- entity {}: {} (1 pad, 1 link)\ntype V4L2 subdev subtype Unknown\npad0: {}\n", id,
            name, pad);
    };
    const char* out = "Source\n-> \"b\":0 []";
    const char* in = "Sink\n<- \"a\":0 []";
    struct Broken {
        std::string text;
        int line;
        std::string cause;
    };
    const Broken cases[] = {
        {"Nothing here.\n", 1, "no `media-ctl -p` output"},
        {up_to("Device topology"), 1, "\"Device topology\" is missing"},
        {up_to(" 2 links"), 13, "expected a name, and counts"},
        {up_to("type V4L2"), 13, "lacks its \"type\" line"},
        {up_to("crop.bounds"), 18, "cut off: expected \"]\""},
        {up_to("pad1: SOURCE"), 13, "\"cam 1-0010\" lacks 1 of its 2 pads"},
        {up_to("-> \"embedded"), 13, "lacks 1 of its 2 links"},
        {up_to("IMMUTABLE]"), 23, "lack their \"]\""},
        {up_to("0/0 -> 2/0"), 55, "lacks 1 of its 2 routes"},
        {up_to("- entity 38"), 23, "link -> \"embedded\":0 names an entity that is missing"},
        {replaced(dump, "\"generator\":0 []", "\"generator\":0 [ENABLED]"), 30,
         "other flags there"},
        {replaced(dump, "0/0 -> 2/0", "1/0 -> 2/0"), 60, "from a sink pad to a source pad"},
        {replaced(dump, "DYNAMIC", "DYNAMIK"), 41, "did you mean \"dynamic\""},
        {quoted_printable(up_to("- entity 38")), 24, "names an entity that is missing"},
        {twin(1, "a", out) + twin(2, "a", out) + twin(3, "b", in) + twin(4, "b", in), 4,
         "ambiguous: it could lead to entity 3 or 4"},
        {unlinked_entities(1025), 2049, "at most 1024 entities"},
        {repeated(codec_dump, 65), 64 * static_cast<int>(std::ranges::count(codec_dump, '\n')) + 1,
         "at most 64 devices"},
        {"- entity 1: wide (257 pads, 0 link)\n", 1, "at most 256 pads"},
    };
    const TempFolder folder;
    for (const Broken& broken : cases) {
        CAPTURE(broken.cause);
        const std::string file = folder.write("dump", broken.text);
        const Outcome outcome = cli({"import", file, "-o", folder / "board"});
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err,
                   StartsWith(fmt::format("{}:{}:", file, broken.line)) && Has(broken.cause));
        CHECK(!fs::exists(folder / "board"));
    }
    CHECK_THAT(cli({"check", folder.write("dump", unlinked_entities(1024))}).out,
               Has("1024 entities"));
}

}  // namespace subdevsim::test
