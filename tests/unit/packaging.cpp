// The man page and the bash completion.
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"

namespace subdevsim::test {

namespace {

// What bash offers for the last of these words.
Words completions_of(const Words& words) {
    const std::string script = R"(
        source "$0"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _subdevsim "$1"
        for word in "${COMPREPLY[@]}"; do echo "$word"; done)";
    const std::string completion = TEST_SOURCE_DIR "/packaging/completion.bash";
    return lines_of(output_of(Words{"bash", "-c", script, completion, subdevsim_path} + words));
}

}  // namespace

TEST_CASE("Bash completes commands, options and boards", "[packaging]") {
    CHECK(completions_of({"s"}) == Words{"serve", "snapshot", "status", "scene"});
    CHECK(completions_of({"fault", ""}) == Words{"add", "list", "clear"});
    CHECK(completions_of({"fault", "add", "--s"}) == Words{"--socket"});
    CHECK(completions_of({"serve", "--b"}) == Words{"--board"});
    CHECK(completions_of({"run", "-b", "read-"}) == Words{"read-only"});
    CHECK(completions_of({"run", "--clock", "f"}) == Words{"free"});
    CHECK(completions_of({"run", "--", "ls", "--b"}).empty());
}

TEST_CASE("The man page has every command and option", "[packaging]") {
    std::string page = read_file(TEST_SOURCE_DIR "/packaging/subdevsim.1.in");
    std::erase(page, '\\');
    for (const std::string& command : completions_of({""})) {
        CHECK_THAT(page, Has("fB" + command) || Has("subdevsim " + command));
        for (const std::string& option : completions_of({command, "--"}))
            CHECK_THAT(page, Has(option));
    }
}

}  // namespace subdevsim::test
