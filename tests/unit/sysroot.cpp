// `subdevsim run --sysroot`: which programs start, and which files they see.
#include "tests/support/clients.hpp"
#include "tests/support/installation.hpp"

namespace subdevsim::test {

namespace {

std::string debian_root() {
    return fs::canonical(suite_file("trixie-arm64", "root"));
}

Words in_root(const std::string& root, const Words& command) {
    return Words{subdevsim_path, "run", "--sysroot", root, "--"} + command;
}

std::string arm64_shell(const std::string& script, const Words& arguments = {}) {
    const Outcome outcome = execute(in_root(debian_root(), Words{"sh", "-ec", script} + arguments));
    CHECK(outcome.err.empty());
    CHECK(outcome.status == 0);
    return outcome.out;
}

std::string write_program(const TempFolder& folder, const std::string& name,
                          const std::string& text) {
    std::string path = folder.write(name, text);
    fs::permissions(path, fs::perms::owner_all);
    return path;
}

// A shell and libc as dpkg-deb leaves them: there is no /bin or /lib, and nobody ran ldconfig.
void fill_bare_root(const TempFolder& root) {
    const std::string libraries = "usr/lib/aarch64-linux-gnu/";
    for (const std::string& file :
         Words{"usr/bin/dash", libraries + "libc.so.6", libraries + "ld-linux-aarch64.so.1"}) {
        fs::create_directories(fs::path(root / file).parent_path());
        fs::copy_file(debian_root() + '/' + file, root / file);
    }
    fs::create_symlink("/lib/aarch64-linux-gnu/ld-linux-aarch64.so.1",
                       root / "usr/lib/ld-linux-aarch64.so.1");
    fs::create_symlink("/bin/dash", root / "usr/bin/sh");
}

void check_refused(const Words& command, int status, const std::string& cause,
                   const Launch& launch = {}) {
    CAPTURE(command);
    const Outcome outcome = execute(command, launch);
    CHECK(outcome.status == status);
    CHECK(outcome.out.empty());
    CHECK_THAT(outcome.err, Has(cause));
}

}  // namespace

TEST_CASE("`run --sysroot` passes on stdio, arguments and the exit status", "[sysroot][clients]") {
    const Outcome outcome = execute(
        in_root(debian_root(), {"/bin/sh", "-c", "echo $0; uname -m; cat; echo oops >&2; exit 7"}),
        {.input = "hello"});
    CHECK(outcome.status == 7);
    CHECK(outcome.out == "/bin/sh\naarch64\nhello");
    CHECK(outcome.err == "oops\n");
    CHECK(output_of(in_root(debian_root(), {"printf", "<%s>", "", "a b", "--", "-L", "x,y"})) ==
          "<><a b><--><-L><x,y>");
    CHECK(execute(in_root(debian_root(), {"sh", "-c", "kill -TERM $$"})).status == 128 + SIGTERM);
}

TEST_CASE("An arm64 program starts another in each of libc's ways", "[sysroot][clients]") {
    const TempFolder folder;
    output_of({"aarch64-linux-gnu-gcc", TEST_SOURCE_DIR "/tests/arm64/starter.cpp", "-o",
               folder / "starter"});
    for (const char* way :
         {"execl", "execle", "execlp", "execv", "execve", "execvp", "execvpe", "fexecve",
          "execveat", "self", "posix_spawn", "posix_spawnp", "system", "popen"}) {
        CAPTURE(way);
        const Outcome outcome = execute(in_root(debian_root(), {folder / "starter", way}));
        CHECK(outcome.err + outcome.out == "aarch64\n");
        CHECK(outcome.status == 0);
    }
    // A container may forbid namespaces, and then the program must not start without them.
    const bool has_namespaces = execute({"unshare", "--user", "--net", "true"}).status == 0;
    for (const char* way : {"unshare", "clone3"})
        CHECK(execute(in_root(debian_root(), {folder / "starter", way})).out ==
              (has_namespaces ? "aarch64\n" : ""));
    // QEMU does not know this ioctl.
    CHECK(execute(in_root(debian_root(), {folder / "starter", "sync"})).status == 0);
}

TEST_CASE("Scripts run with the root's interpreters", "[sysroot][clients]") {
    const TempFolder folder;
    const std::string shell =
        write_program(folder, "shell", "#!/bin/sh -e\nuname -m; echo $- $1\n");
    const std::string env = write_program(folder, "env", "#! /usr/bin/env  sh \nuname -m\n");
    const std::string plain = write_program(folder, "plain", "uname -m\n");
    CHECK(output_of(in_root(debian_root(), {shell, "word"})) == "aarch64\ne word\n");
    CHECK(arm64_shell(R"("$0"; env "$1")", {env, plain}) == "aarch64\naarch64\n");
    CHECK(arm64_shell("env -i /bin/sh -c '/bin/uname -m'") == "aarch64\n");

    const std::string loop = write_program(folder, "loop", "#!" + folder / "loop" + '\n');
    check_refused(in_root(debian_root(), {loop}), 126, "Too many levels");
}

TEST_CASE("Native and arm64 programs start each other, and share the devices",
          "[sysroot][clients]") {
    const std::string script = R"(
        "$0" scene light=50
        "$1" -V "'Frontend':0[fmt:SGRBG8_1X8/640x480]"
        bash -c 'uname -m; "$SUBDEVSIM_SYSROOT/bin/sh" -c "uname -m"'
        media-ctl --get-v4l2 "'Frontend':1")";
    const std::string output =
        arm64_shell(script, {subdevsim_path, suite_file(trixie, "bin/media-ctl")});
    CHECK_THAT(output, StartsWith(output_of({"uname", "-m"}) + "aarch64\n"));
    CHECK_THAT(output, Has("SGRBG8_1X8/638x478"));
}

TEST_CASE("The root has the system's files, and the host has the rest", "[sysroot][clients]") {
    const TempFolder folder;
    CHECK(arm64_shell("cat /etc/debian_version") ==
          read_file(debian_root() + "/etc/debian_version"));
    // The root has empty folders of these names.
    CHECK(arm64_shell("echo /dev/nul? /dev/media? /proc/sel?; stat -c %i / /tmp /sys") ==
          "/dev/null /dev/media0 /proc/self\n" +
              output_of({"stat", "-c", "%i", "/", "/tmp", "/sys"}));
    arm64_shell(R"(mkdir -p "$0/a/b"; cd "$0/a"; echo text >b/file)", {folder.path()});
    CHECK(read_file(folder / "a/b/file") == "text\n");
}

TEST_CASE("A root that is only unpacked needs no links, and may have absolute ones",
          "[sysroot][clients]") {
    const TempFolder root;
    fill_bare_root(root);
    fs::create_directories(root / "etc/ld.so.conf.d");
    root.write("usr/lib/note", "inside\n");
    fs::create_symlink("/lib/../../../lib/note", root / "etc/note");
    fs::create_symlink("/etc/circle", root / "etc/circle");
    const Words command = in_root(
        root.path(), {"sh", "-ec", "! test -e /etc/circle; read a </etc/note; sh -c \"echo $a\""});
    CHECK(output_of(command) == "inside\n");

    const std::string usual = root / "usr/lib/aarch64-linux-gnu/libc.so.6";
    fs::create_directories(root / "opt/libc");
    fs::rename(usual, root / "opt/libc/libc.so.6");
    fs::create_symlink("/opt/libc/libc.so.6", usual);
    CHECK(output_of(command) == "inside\n");

    fs::remove(usual);
    root.write("etc/ld.so.conf.d/own.conf", "# A comment\n/opt/libc\n");
    CHECK(output_of(command) == "inside\n");
}

TEST_CASE("`run --sysroot` says what is missing", "[sysroot][clients]") {
    const TempFolder root;
    fill_bare_root(root);
    check_refused(in_root(root / "none", {"sh"}), 125, "none\" as a root: No such file");
    check_refused(in_root("", {"sh"}), 125, "as a root");
    check_refused(in_root("/", {"sh"}), 125, "it is the host's");
    check_refused(in_root(root / "usr/bin/dash", {"sh"}), 125, "Not a directory");
    check_refused(in_root(root.path(), {"sh"}), 125, "the package qemu-user", {{"PATH=/none"}});

    // The host has these, but the root does not.
    for (const char* program : {"uname", "/usr/bin/uname", "/none", ""})
        check_refused(in_root(root.path(), {program}), 127, "there is no such program in");
    check_refused(in_root(root.path(), {"/usr/lib"}), 126, "Permission denied");
    check_refused(in_root(root.path(), {write_program(root, "script", "#!/bin/none\n")}), 127,
                  "it needs \"/bin/none\"");

    fs::remove(root / "usr/lib/ld-linux-aarch64.so.1");
    check_refused(in_root(root.path(), {"sh"}), 127, "the package libc6");
}

TEST_CASE("An installation has the arm64 library, or names the compiler for it",
          "[sysroot][clients]") {
    const TempFolder folder;
    const std::string top = folder / "a folder, with a comma";
    install_below(top);
    const Words command{top + TEST_INSTALLED_COMMAND,
                        "run",
                        "--sysroot",
                        debian_root(),
                        "--",
                        "sh",
                        "-c",
                        "ls /dev/media0"};
    CHECK(output_of(command) == "/dev/media0\n");
    if (fs::remove_all(helpers_of(command[0]) / "arm64") != 0)  // an arm64 build has no second one
        check_refused(command, 125, "the package g++-aarch64-linux-gnu");
}

}  // namespace subdevsim::test
