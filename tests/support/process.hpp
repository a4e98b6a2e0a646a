#pragma once

#include "drivers/base/unique_fd.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/test.hpp"

namespace subdevsim::test {

// `tools/dev sanitize` puts an instrumented command in place of the build's own.
inline const char* const subdevsim_path = [] {
    const char* other = getenv("SUBDEVSIM_TEST_COMMAND");
    return other ? other : TEST_BUILD_DIR "/" TEST_COMMAND_FILE;
}();
inline const bool daemon_is_instrumented = getenv("SUBDEVSIM_TEST_COMMAND") != nullptr;

// The folder in which a command finds its libraries and its supervisor.
inline fs::path helpers_of(const fs::path& command) {
    return (command.parent_path() / TEST_HELPERS_FROM_COMMAND).lexically_normal();
}
inline const std::string preload_path = helpers_of(subdevsim_path) / "libsubdevsim-preload.so";

struct Launch {
    Words environment;  // NAME=VALUE sets a variable, and NAME removes it
    std::string input;
    std::chrono::milliseconds timeout = patience;
};

struct Outcome {
    int status = 0;  // the exit code, or minus the fatal signal
    std::string out;
    std::string err;
};

// A child in a process group of its own, with its output captured. It never outlives this object.
class Process {
public:
    explicit Process(const Words& command, const Launch& launch = {});
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    pid_t pid() const { return pid_; }
    bool running();
    void signal(int number) const;
    std::string out() const;
    std::string err() const;
    // Both throw when the time is up; the first also if the process ends without printing it.
    void wait_for_output(const std::string& text);
    Outcome wait();

private:
    [[noreturn]] void fail(const std::string& problem) const;

    std::string name_;
    std::chrono::milliseconds timeout_;
    UniqueFd out_;
    UniqueFd err_;
    pid_t pid_ = 0;
    std::optional<int> status_;
};

Outcome execute(const Words& command, const Launch& launch = {});
// The output of a command that has to succeed.
std::string output_of(const Words& command, const Launch& launch = {});
// Runs the product's command.
Outcome cli(const Words& arguments, const Launch& launch = {});
// Runs `body` in a forked copy of this process, and returns whether it gave true.
bool succeeds_in_fork(const std::function<bool()>& body);

}  // namespace subdevsim::test
