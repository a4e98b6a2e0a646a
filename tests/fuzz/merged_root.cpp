#include "tests/fuzz/merged_root.hpp"

#include <fcntl.h>
#include <linux/openat2.h>
#include <sys/syscall.h>

#include <fstream>

#include "daemon/socket/wire.hpp"
#include "tests/fuzz/bench.hpp"

namespace subdevsim::fuzz {
namespace {

namespace fs = std::filesystem;

// A foreign entry is copied as a link to this. No file can have the name, so the kernel tells when
// a path has gone through one.
const std::string foreign_target(NAME_MAX + 1, 'x');

bool is_foreign(const fs::path& copy) {
    std::error_code no_link;
    return fs::read_symlink(copy, no_link).native() == foreign_target;
}

fs::path make_temporary_folder() {
    std::string name = fs::canonical(fs::temp_directory_path()) / "subdevsim-fuzz-XXXXXX";
    checked(mkdtemp(name.data()) ? 0 : -1, "cannot create " + name);
    return name;
}

void make_home(const fs::path& home) {
    fs::create_directories(home / "folder");
    std::ofstream(home / "file") << "text";
    const std::pair<const char*, fs::path> links[] = {
        {"camera", "/dev/video0"},
        {"chain", "camera"},
        {"class", "/sys/class/video4linux/"},
        {"dangling", "/dev/video99"},
        {"devices", "/dev"},
        {"here", "."},
        {"loop", "loop"},
        {"relative", fs::path("/sys/bus/media").lexically_relative(home)},
        {"root", "/"}};
    for (const auto& [name, target] : links) fs::create_symlink(target, home / name);
}

void mark_foreign_entries(const fs::path& real, const fs::path& copy) {
    std::error_code missing;
    for (const auto& entry : fs::directory_iterator(real, missing)) {
        const fs::path twin = copy / entry.path().filename();
        const fs::file_status status = fs::symlink_status(twin);
        if (!fs::exists(status)) fs::create_symlink(foreign_target, twin);
        if (fs::is_directory(status)) mark_foreign_entries(entry.path(), twin);
    }
}

}  // namespace

MergedRoot::MergedRoot() : folder_(make_temporary_folder()), root_(folder_ / "merged") {
    Boards boards;
    for (const char* name : {"webcam", "ipu3"})
        for (const Board& board : Board::parse(std::string(builtin_named(name).yaml), name))
            boards.push_back(board);
    SteppedLoop loop;
    const fs::path tree = socket() + wire::tree_suffix;
    tree_.emplace(tree, Bench(loop, boards).machine);
    make_home(home());

    const auto as_it_is = fs::copy_options::recursive | fs::copy_options::copy_symlinks;
    fs::create_directories(root_ / folder_.relative_path());
    fs::copy(home(), root_ / fs::path(home()).relative_path(), as_it_is);
    for (const char* top : {"dev", "run", "sys"}) fs::copy(tree / top, root_ / top, as_it_is);
    mark_foreign_entries("/", root_);
    root_fd_.reset(checked(open(root_.c_str(), O_PATH | O_CLOEXEC), "cannot open the copy"));
}

MergedRoot::~MergedRoot() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

MergedRoot::Place MergedRoot::find(const std::string& path, bool follow) const {
    const open_how how{static_cast<u64>(O_PATH | O_CLOEXEC | (follow ? 0 : O_NOFOLLOW)), 0,
                       RESOLVE_IN_ROOT};
    long result = 0;
    do {  // any rename on this machine makes the kernel doubt a `..`
        result = syscall(SYS_openat2, root_fd_.get(), path.c_str(), &how, sizeof how);
    } while (result < 0 && errno == EAGAIN);
    if (result < 0) return {errno, errno == ENAMETOOLONG};
    const UniqueFd fd(static_cast<int>(result));
    const fs::path copy = fs::read_symlink(fmt::format("/proc/self/fd/{}", fd.get()));
    return {0, is_foreign(copy), copy == root_ ? "/" : copy.native().substr(root_.native().size()),
            copy};
}

std::vector<std::string> MergedRoot::names_in(const Place& folder) {
    std::vector<std::string> names;
    std::error_code no_folder;
    for (const auto& entry : fs::directory_iterator(folder.copy, no_folder))
        if (!is_foreign(entry.path())) names.push_back(entry.path().filename());
    std::ranges::sort(names);
    return names;
}

}  // namespace subdevsim::fuzz
