#include "tools/sysroot/launcher.hpp"

#include <alloca.h>
#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>

#include "tools/sysroot/bypass_note.hpp"

namespace subdevsim::preload {
namespace {

using Kind = ProgramFile::Kind;

constexpr int most_nested_scripts = 4;
constexpr std::string_view preload_prefix = "LD_PRELOAD=";
// The Raspberry Pi 5's. QEMU's default has pointer authentication, which is very slow to emulate.
constexpr char default_cpu[] = "cortex-a76";

size_t count_of(Strings strings) {
    size_t count = 0;
    while (strings && strings[count]) ++count;
    return count;
}

// Fills an array that has room for all that is added, and for the null pointer after it.
class StringList {
public:
    explicit StringList(void* room) : first_(static_cast<const char**>(room)), end_(first_) {}

    template <class... Texts>
    void add(Texts... texts) {
        ((*end_++ = texts), ...);
    }
    void add_all(Strings strings) { end_ = std::copy_n(strings, count_of(strings), end_); }
    Strings finish() {
        *end_ = nullptr;
        return first_;
    }

private:
    const char** first_;
    const char** end_;
};

// The bytes for a list of so many strings, and of the few that are added to any list here.
size_t room_for(size_t count) {
    return (count + 20) * sizeof(char*);
}

Strings after_first(Strings arguments) {
    return arguments && *arguments ? arguments + 1 : nullptr;
}

bool is_set_by_us(std::string_view entry) {
    return entry.starts_with(preload_prefix) ||
           std::ranges::any_of(Emulation::prefixes,
                               [&](const char* prefix) { return entry.starts_with(prefix); });
}

// A loader complains of libraries for another machine, so they are left out. Ours comes last.
void write_preload_entry(Strings environment, bool is_arm64, const char* ours, Path& entry) {
    entry += preload_prefix;
    const char* old = find_entry(environment, preload_prefix);
    for (const char* rest = old ? old + preload_prefix.size() : ""; *rest;) {
        Path library;
        library += std::string_view(rest, strcspn(rest, ": "));
        rest += strcspn(rest, ": ");
        rest += strspn(rest, ": ");
        const Kind unfit = is_arm64 ? Kind::other_machine : Kind::arm64;
        if (library.view() != ours && ProgramFile(library.c_str()).kind() != unfit)
            (entry += library.view()) += ":";
    }
    entry += ours;
}

int run_native(const Launcher& launcher, const char* path, Strings arguments, Strings environment) {
    Path preload;
    write_preload_entry(environment, false, launcher.emulation.path(Emulation::native_library),
                        preload);
    StringList variables(alloca(room_for(count_of(environment))));
    for (; environment && *environment; ++environment)
        if (!is_set_by_us(*environment)) variables.add(*environment);
    for (const char* entry : launcher.emulation.entries) variables.add(entry);
    variables.add(preload.c_str());
    if (!launcher.prefix) return launcher.start(path, arguments, variables.finish());

    StringList words(alloca(room_for(count_of(launcher.prefix) + count_of(arguments))));
    words.add_all(launcher.prefix);
    words.add(path);
    words.add_all(after_first(arguments));
    return launcher.start(*launcher.prefix, words.finish(), variables.finish());
}

// QEMU looks for the loader by putting the root in front of its name, and no further.
bool emulator_finds(const char* root, const char* loader) {
    Path path;
    (path += root) += loader;
    return ProgramFile(path.c_str()).kind() == Kind::arm64;
}

int run_emulated(const Launcher& launcher, const char* path, const char* loader, Strings arguments,
                 Strings environment) {
    const Emulation& emulation = launcher.emulation;
    const char* root = emulation.path(Emulation::root);
    Path preload;
    write_preload_entry(environment, true, emulation.path(Emulation::arm64_library), preload);

    StringList variables(alloca(room_for(count_of(environment))));
    StringList words(alloca(
        room_for(count_of(launcher.prefix) + 2 * count_of(environment) + count_of(arguments))));
    words.add_all(launcher.prefix);
    words.add(emulation.path(Emulation::emulator), "-L", root, "-E", preload.c_str());
    if (!find_entry(environment, "QEMU_CPU=")) words.add("-cpu", default_cpu);
    for (; environment && *environment; ++environment) {
        const std::string_view entry = *environment;
        if (is_set_by_us(entry)) continue;
        // The emulator's own loader must not obey these. Its option has no way to quote a comma.
        if (entry.starts_with("LD_") && entry.find(',') == std::string_view::npos)
            words.add("-E", *environment);
        else
            variables.add(*environment);
    }
    for (const char* entry : emulation.entries) variables.add(entry);

    const char* name = arguments && *arguments ? *arguments : "";
    Path real_loader;
    if (!*loader || emulator_finds(root, loader))
        words.add("-0", name, "--", path);
    else if (RootView(root).find_in_root(loader, true, real_loader))
        words.add("--", real_loader.c_str(), "--argv0", name, path);
    else
        return ENOENT;
    words.add_all(after_first(arguments));
    const Strings command = words.finish();
    return launcher.start(*command, command, variables.finish());
}

int run_script(const Launcher& launcher, const char* interpreter, const char* option,
               const char* script, Strings arguments, Strings environment, int depth) {
    if (depth > most_nested_scripts) return ELOOP;
    StringList words(alloca(room_for(count_of(arguments))));
    words.add(interpreter);
    if (*option) words.add(option);
    words.add(script);
    words.add_all(after_first(arguments));
    return launcher.run(interpreter, words.finish(), environment, depth + 1);
}

}  // namespace

int check_executable(const char* path) {
    struct stat status{};
    if (kernel(SYS_newfstatat, AT_FDCWD, path, &status, 0) != 0) return errno;
    if (!S_ISREG(status.st_mode)) return EACCES;
    return kernel(SYS_faccessat, AT_FDCWD, path, X_OK) == 0 ? 0 : errno;
}

int Launcher::run(const char* path, Strings arguments, Strings environment, int depth) const {
    Path real;
    // /proc/self/exe and /proc/self/fd/N would mean something else to the emulator.
    if (std::string_view(path).starts_with("/proc/") && real.read_link(AT_FDCWD, path) &&
        exists(real.c_str()))
        path = real.c_str();
    else if (sees_root)
        path = RootView(emulation.path(Emulation::root)).real_path(path, true, real);
    if (const int error = check_executable(path)) return error;

    const ProgramFile file(path);
    if (file.kind() == Kind::script && sees_root)
        return run_script(*this, file.interpreter(), file.argument(), path, arguments, environment,
                          depth);
    note_start(path, arguments, environment, Launch::by_launcher);
    if (file.kind() != Kind::arm64) return run_native(*this, path, arguments, environment);
    if (!strchr(path, '/')) {  // a loader would search for it
        (real += "./") += path;
        path = real.c_str();
    }
    return run_emulated(*this, path, file.interpreter(), arguments, environment);
}

int Launcher::search_and_run(const char* name, Strings arguments, Strings environment,
                             bool tries_shell) const {
    const auto attempt = [&](const char* path) {
        const int error = run(path, arguments, environment);
        if (error != ENOEXEC || !tries_shell) return error;
        return run_script(*this, "/bin/sh", "", path, arguments, environment, 0);
    };
    if (!*name) return ENOENT;
    if (strchr(name, '/')) return attempt(name);

    int result = ENOENT;
    search_path(name, [&](const char* path) {
        const int error = attempt(path);
        if (error == ENOENT || error == ENOTDIR) return false;
        result = error;
        return error != EACCES;
    });
    return result;
}

}  // namespace subdevsim::preload
