// The unmodified programs that `tools/dev clients` provides.
#pragma once

#include "tests/support/process.hpp"

namespace subdevsim::test {

inline constexpr char bookworm[] = "bookworm";  // v4l-utils 1.22
inline constexpr char trixie[] = "trixie";      // v4l-utils 1.30.1, and the headers of Linux 6.12
// These run under qemu-user, and have libcamera 0.4 and that of the backports.
inline constexpr char trixie_arm64[] = "trixie-arm64";
inline constexpr char backports_arm64[] = "trixie-backports-arm64";

// A file of a suite. If it is missing, the test fails.
std::string suite_file(const std::string& suite, const std::string& path);

// The backports have libcamera 0.8, or 0.7 if they were fetched earlier. Its log says which.
bool ran_libcamera_07(const Outcome& outcome);

// A program with its first arguments: `Client(trixie, "media-ctl", {"-d", path})({"-p"})`.
class Client {
public:
    Client(const std::string& suite, const std::string& program, const Words& arguments = {})
        : command_(Words{suite_file(suite, "bin/" + program)} + arguments) {}

    Words command(const Words& arguments) const { return command_ + arguments; }
    Outcome attempt(const Words& arguments) const { return execute(command(arguments)); }
    // Requires success. Returns the output with each run of white space as one blank.
    std::string operator()(const Words& arguments) const;

private:
    Words command_;
};

}  // namespace subdevsim::test
