// Programs that the preloaded library does not reach, or not unaided.
#pragma once

#include "tests/support/clients.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

inline std::string toolbox_program(const std::string& name) {
    return suite_file("toolbox", "bin/" + name);
}

inline std::string program_source(const std::string& name) {
    return TEST_SOURCE_DIR "/tests/programs/" + name;
}

inline std::string compile_c(const std::string& source, const std::string& program,
                             const Words& flags = {}) {
    output_of(Words{TEST_COMPILER, "-x", "c", source, "-o", program} + flags);
    return program;
}

inline std::string static_capture(const TempFolder& folder) {
    return compile_c(program_source("capture.c"), folder / "static-capture", {"-static"});
}

inline std::string go_capture(const TempFolder& folder, const Words& more_sources = {}) {
    output_of(Words{toolbox_program("go"), "build", "-ldflags=-s", "-o", folder / "go-capture",
                    program_source("capture.go")} +
                  more_sources,
              {{"CGO_ENABLED=0", "GOCACHE=" + folder / "cache", "GOPATH=" + folder / "go",
                "GOENV=off", "GOROOT", "GOFLAGS"}});
    return folder / "go-capture";
}

// `subdevsim run` with `small_board`, up to the command.
inline Words run_small_board(const TempFolder& folder, const Words& options = {}) {
    return Words{subdevsim_path, "run", "-b", folder.write("small.yaml", small_board)} + options +
           Words{"--"};
}

// The command has to write three frames of `small_board`, and nothing else.
inline void check_captures_bars(const Words& command, const Launch& launch = {}) {
    CAPTURE(command);
    const std::vector<u8> bars = small_bars();
    const std::string frame(bars.begin(), bars.end());
    const Outcome outcome = execute(command, launch);
    CHECK_THAT(outcome.err, Is(""));
    CHECK(outcome.status == 0);
    CHECK(outcome.out.size() == 3 * frame.size());
    const bool shows_bars = outcome.out == frame + frame + frame;
    CHECK(shows_bars);
}

inline const Words dd_three_frames{"dd", "if=/dev/video0", "bs=9216", "count=3", "status=none"};

}  // namespace subdevsim::test
