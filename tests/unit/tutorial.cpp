// The drivers of docs/writing-drivers.md.
#include "tests/support/clients.hpp"
#include "tests/support/files.hpp"
#include "tests/support/test.hpp"

namespace subdevsim::test {
namespace {

const fs::path tutorial_folder = TEST_SOURCE_DIR "/tests/tutorial";
const std::string tutorial_command = TEST_TUTORIAL_COMMAND;

std::string on_tutorial_board(const std::string& program, const Words& arguments) {
    return output_of(Words{tutorial_command, "run", "--clock", "free", "-b",
                           tutorial_folder / "board.yaml", "--"} +
                     Client(trixie, program).command(arguments));
}

}  // namespace

TEST_CASE("The page on writing drivers shows the very code that is compiled", "[tutorial]") {
    const std::string page = read_file(TEST_SOURCE_DIR "/docs/writing-drivers.md");
    for (const char* name : {"negative.cpp", "burst_dma.cpp", "types.cpp", "board.yaml"}) {
        const std::string code = read_file(tutorial_folder / name);
        CAPTURE(name);
        CHECK(page.find('\n' + code + "```\n") != std::string::npos);
        CHECK(lines_of(code).size() < 100);
    }
}

TEST_CASE("The tutorial's drivers stream a negative, in padded lines", "[tutorial][clients]") {
    const TempFolder folder;
    CHECK_THAT(on_tutorial_board("v4l2-ctl", {"--get-fmt-video", "--stream-mmap",
                                              "--stream-count=1", "--stream-to", folder / "frame"}),
               Has("Bytes per Line    : 2048"));
    const std::string frame = read_file(folder / "frame");
    REQUIRE(frame.size() == 2048 * 480);
    std::string cyan_line;
    for (int x = 0; x < 640; ++x) cyan_line += {'\0', '\xff', '\xff'};
    for (const size_t y : {0, 1, 479}) CHECK((frame.substr(y * 2048, 640 * 3) == cyan_line));
}

TEST_CASE("The tutorial's drivers pass v4l2-compliance", "[tutorial][clients]") {
    CHECK_THAT(on_tutorial_board("v4l2-compliance", {"-m", "/dev/media0"}),
               Has("Failed: 0, Warnings: 0") && !Has("FAIL") && !Has("warn:"));
}

}  // namespace subdevsim::test
