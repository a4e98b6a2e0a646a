// What `explain` prints, taken apart, and the means to act on it.
#pragma once

#include <cstring>

#include "tests/support/clients.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/texts.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {

struct Explained {
    std::string path;
    std::string headline;
    Words commands;
    std::string remarks;  // causes and notes
};

inline std::vector<Explained> parse_explanation(const std::string& text) {
    std::vector<Explained> nodes;
    for (const std::string& line : lines_of(text)) {
        if (line.starts_with("    ")) {
            nodes.back().commands.push_back(line.substr(4));
        } else if (line.starts_with(' ')) {
            nodes.back().remarks += line + '\n';
        } else if (const size_t start = line.find("(/dev/"); start != std::string::npos) {
            nodes.push_back({line.substr(start + 1, line.find(')', start) - start - 1), line});
        }
    }
    return nodes;
}

// Each has to succeed, and to complain of nothing.
inline void run_commands(const Words& commands) {
    std::string script = "set -e; PATH=" + suite_file(trixie, "bin") + '\n';
    for (const std::string& command : commands) script += command + '\n';
    const Outcome outcome = execute({"/bin/sh", "-c", script});
    CAPTURE(script, outcome.out);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.err, Is(""));
}

// With its buffers queued, so that even hardware that waits for some starts at STREAMON.
inline std::string verdict_of(const std::string& path) {
    VideoNode node(path);
    const u32 count = node.allocate(3, DMABUF);
    for (u32 index = 0; index < count; ++index) node.queue(index);
    const int error = node.stream_on();
    node.stop();
    return error ? fmt::format("would not start: {}", strerrorname_np(error)) : "would start";
}

}  // namespace subdevsim::test
