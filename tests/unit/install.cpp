// The installed product, used without privileges.
#include "tests/support/clients.hpp"
#include "tests/support/installation.hpp"

namespace subdevsim::test {

namespace {

// Only root can change user, and anyone else has no privileges to begin with.
Words unprivileged(const Words& command) {
    if (geteuid() != 0) return command;
    return Words{"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"} + command;
}

// Installs, moves the result, and returns the command's path.
std::string install_and_move(const TempFolder& folder) {
    install_below(folder / "first place");
    fs::rename(folder / "first place", folder / "moved elsewhere");
    fs::permissions(folder.path(), static_cast<fs::perms>(0755));
    return folder / "moved elsewhere" TEST_INSTALLED_COMMAND;
}

}  // namespace

TEST_CASE("An installation works after a move, for user nobody", "[install][clients]") {
    const TempFolder folder;
    const std::string program = install_and_move(folder);

    CHECK(
        fs::exists(folder / "moved elsewhere" TEST_INSTALLED_DATA "/subdevsim/board.schema.json"));

    // The clients' own folder may be private. This one needs only the host's libraries.
    const std::string media_ctl = folder / "media-ctl";
    fs::copy_file(suite_file(bookworm, "root/usr/bin/media-ctl"), media_ctl);
    const std::string script = R"(
        cd /
        id -u
        grep -o 'moved elsewhere/.*[.]so' /proc/self/maps | uniq
        "$0" -V "'Frontend':0[fmt:SGRBG8_1X8/2048x1536]"
        "$0" --get-v4l2 "'Frontend':1")";
    const Words lines =
        lines_of(output_of(unprivileged({program, "run", "--", "sh", "-ec", script, media_ctl})));
    REQUIRE(lines.size() >= 3);
    CHECK(lines[0] == std::to_string(geteuid() == 0 ? 65534 : geteuid()));
    CHECK(folder / lines[1] == (helpers_of(program) / "libsubdevsim-preload.so").native());
    CHECK_THAT(lines[2], Has("fmt:SGRBG8_1X8/2046x1534"));
}

TEST_CASE("The installed headers compile as C and as C++", "[install][draft]") {
    const TempFolder folder;
    install_and_move(folder);
    const std::map<std::string, std::string> facts{
        {"draft.hpp", "_IOC_SIZE(VIDIOC_BIND_CONTEXT) == 4 && V4L2_CID_CONFIG_MODEL == 0x9f0906"},
        {"isp.hpp", "sizeof(struct subdevsim_isp_params) == 32"}};
    for (const auto& [header, fact] : facts)
        for (const char* language : {"c", "c++"}) {
            const std::string source = fmt::format(
                "#include <assert.h>\n#include <subdevsim/{}>\nstatic_assert({}, \"\");\n", header,
                fact);
            const Outcome outcome =
                execute({TEST_COMPILER, "-fsyntax-only", "-Wall", "-Wextra", "-Werror", "-I",
                         folder / "moved elsewhere" TEST_INSTALLED_HEADERS, "-x", language, "-"},
                        {.input = source});
            CAPTURE(header, language, outcome.err);
            CHECK(outcome.status == 0);
        }
}

TEST_CASE("Without /dev/cuse, `serve` says what to do", "[install][serve]") {
    const TempFolder folder;
    const Outcome outcome =
        execute(unprivileged({install_and_move(folder), "serve", "--socket", folder / "socket"}));
    CHECK(outcome.status == 1);
    CHECK(outcome.out.empty());
    CHECK_THAT(outcome.err, Has("subdevsim run"));
    CHECK_THAT(outcome.err, Has(fs::exists("/dev/cuse") ? "as root" : "modprobe cuse"));
}

TEST_CASE("The preloaded library needs only libc", "[install]") {
    Words needed;
    for (const std::string& line : lines_of(output_of({"readelf", "-d", preload_path})))
        if (line.find("(NEEDED)") != std::string::npos &&
            line.find("ld-linux") == std::string::npos)
            needed.push_back(line.substr(line.find('[')));
    CHECK(needed == Words{"[libc.so.6]"});
}

}  // namespace subdevsim::test
