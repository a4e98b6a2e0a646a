// Boards that name their sensor by its model.
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

constexpr char one_line_board[] = R"(version: 1
name: mine
entities:
  - {key: Sensor, model: imx219, i2c_bus: 10}
  - {name: Capture, type: capture, format: RG10/640x480}
links:
  - {from: "Sensor:0", to: "Capture:0"}
  - {from: "Sensor:1", to: "Capture:0", optional: true}
)";

}  // namespace

TEST_CASE("BOARD:MODEL replaces a board's sensor", "[models]") {
    const TempFolder folder;
    const std::string file = folder.write("mine.yaml", one_line_board);
    const auto check = [](const std::string& board) { return cli({"check", board}); };
    CHECK(check(file).out == "\"mine\" is valid: 2 entities, 1 links\n");
    CHECK(check(file + ":imx477").out == "\"mine\" is valid: 2 entities, 2 links\n");
    CHECK(check(file + ":imx708").out == "\"mine\" is valid: 3 entities, 2 links\n");
    CHECK(check(folder.write("odd:imx708", one_line_board)).out == check(file).out);
    CHECK(check(folder.write("bare", replaced(one_line_board, "i2c_bus: 10", "lens: none")) +
                ":imx708")
              .out == check(file + ":imx477").out);

    CHECK_THAT(check(file + ":imx999").err, Has("no sensor model \"imx999\"") && Has("ov5647"));
    CHECK_THAT(check("scaling:imx219").err, Has("\"scaling\" has no entity with a `model` key"));
    CHECK_THAT(check("scalling:imx219").err, Has("did you mean \"scaling\""));
    CHECK(cli({"boards", "scaling:imx219"}).status == 1);
    CHECK(cli({"boards", ":ov5647"}).out ==
          read_file(TEST_SOURCE_DIR "/drivers/models/ov5647.yaml"));
}

TEST_CASE("Each built-in board with a model takes each of the others", "[models]") {
    const TempFolder folder;
    for (const std::string& line : lines_of(cli({"boards"}).out)) {
        if (line.find("[:") == std::string::npos) continue;
        for (const std::string model : {"imx219", "imx477", "imx708", "ov5640", "ov5647"}) {
            const std::string board = line.substr(0, line.find(' ')) + ':' + model;
            CAPTURE(board);
            CHECK_THAT(line, Has(':' + model));
            const std::string yaml = cli({"boards", board}).out;
            CHECK_THAT(yaml, Has("model: " + model));
            CHECK(output_of({subdevsim_path, "check", folder.write("copy.yaml", yaml)}) ==
                  output_of({subdevsim_path, "check", board}));
        }
    }
    CHECK_THAT(cli({"boards"}).out, !Has("scaling:"));
}

TEST_CASE("A mistake on a model's line is named with its place", "[models]") {
    const std::pair<const char*, const char*> mistakes[] = {
        {"model: imx291", "4:26: there is no sensor model"},
        {"model: imx219, rotaton: 1", "4:34: unknown key \"rotaton\"; did you mean \"rotation\""},
        {"model: imx219, exposure: {delay: 9}", "4:52: 9 is outside the range 1 to 8"},
        {"model: imx219, i2c_node: /base/../x", "expected a device tree node"},
        {"model: imx219, i2c_address: 5000", "4:47: 5000 is outside"},
        {"model: imx708, lens: {i2c_address: 0x1a}", "already has a chip at address 0x1a"},
        {"model: imx219, format: SRGGB10_1X10/64x64", "the sensor has no mode"},
        {"model: imx477, modes: [{size: 64x64, codes: [SRGGB12_1X12]}]", "no ordinary mode for"},
        {"model: imx219, modes: [{size: 64x64, link_frequency: 5}]", "5 is not one of link_freq"},
        {"model: imx219, test_patterns: []", "a menu needs an item"}};
    const TempFolder folder;
    for (const auto& [keys, message] : mistakes) {
        CAPTURE(keys);
        const Outcome outcome = cli(
            {"check", folder.write("board.yaml", replaced(one_line_board, "model: imx219", keys))});
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err, StartsWith(folder / "board.yaml:4:") && Has(message));
    }
    const std::string heaps = std::string(one_line_board) + "device: {dma_heaps: [../null]}\n";
    CHECK_THAT(cli({"check", folder.write("heaps.yaml", heaps)}).err,
               Has("cannot be the name of a file in /dev/dma_heap"));
}

}  // namespace subdevsim::test
