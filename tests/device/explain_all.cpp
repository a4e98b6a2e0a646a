// `explain` on every built-in board, against what the nodes then do.
#include <cstring>

#include "tests/support/clients.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/texts.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {
namespace {

// With its buffers queued, so that even hardware that waits for some starts at STREAMON.
std::string verdict_of(const std::string& path) {
    VideoNode node(path);
    const u32 count = node.allocate(3, DMABUF);
    for (u32 index = 0; index < count; ++index) node.queue(index);
    const int error = node.stream_on();
    node.stop();
    return error ? fmt::format("would not start: {}", strerrorname_np(error)) : "would start";
}

// Returns the commands that are advised for the first node that has any.
Words check_explanation(const Rig& rig) {
    Words commands;
    bool has_enough = false;
    for (const std::string& line : lines_of(rig.tell({"explain"}))) {
        if (line.starts_with("    ") && !has_enough) commands.push_back(line);
        if (line.starts_with(' ')) continue;
        has_enough = !commands.empty();
        const size_t start = line.find("(/dev/") + 1;
        const std::string path = line.substr(start, line.find(')', start) - start);
        CHECK_THAT(line, Has(") " + verdict_of(path)));
    }
    return commands;
}

}  // namespace

TEST_CASE("explain is right about every built-in board, and its commands work",
          "[boards][preload]") {
    const std::string tools = fs::path(suite_file(trixie, "bin/media-ctl")).parent_path();
    for (const std::string& board : builtin_board_names()) {
        CAPTURE(board);
        const Rig rig(Words{board}, free_clock);
        const Words commands = check_explanation(rig);
        for (const std::string& command : commands)
            output_of({"sh", "-c", command}, {{"PATH=" + tools + ":/usr/bin:/bin"}});
        if (!commands.empty()) CHECK(check_explanation(rig) != commands);
    }
}

}  // namespace subdevsim::test
