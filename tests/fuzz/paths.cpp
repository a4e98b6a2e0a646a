// An input spells out paths. The preloaded library has to answer for each as the kernel does in a
// merged copy of the file system. No call changes a file, or opens one for more than its name.
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>

#include <set>

#include "daemon/socket/wire.hpp"
#include "tests/fuzz/input.hpp"
#include "tests/fuzz/merged_root.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

using Place = MergedRoot::Place;

// The library leaves a path to the kernel if it outgrows 1024 bytes, with its links expanded and
// the tree's name before it. Paths that might are tried, but their answers are not compared.
constexpr size_t longest_compared_path = 700;

const MergedRoot& merged_root() {
    static const MergedRoot root;
    return root;
}

// The library's function of this name. It is loaded beside libc, so nothing else goes through it.
void* library_function(const char* name) {
    static void* const library = [] {
        setenv(wire::socket_variable, merged_root().socket().c_str(), 1);
        void* handle =
            dlopen(TEST_BUILD_DIR "/tests/fuzz/libfuzz_library.so", RTLD_NOW | RTLD_LOCAL);
        if (!handle) throw std::runtime_error(dlerror());
        return handle;
    }();
    return dlsym(library, name);
}
#define LIBRARY(name) reinterpret_cast<decltype(&::name)>(library_function(#name))

class PathTrial {
public:
    explicit PathTrial(Input& input) : in_(input) {}

    void step() {
        const u32 start = in_.below(4);
        folder_ = start >= 2 && kept_ ? kept_.get() : AT_FDCWD;
        before_ = folder_ == AT_FDCWD ? "" : kept_name_ + '/';
        path_ = folder_ != AT_FDCWD ? "" : start == 1 ? merged_root().home() + '/' : "/";
        for (u32 count = 1 + in_.below(12); count > 0; --count) add_component();
        if (path_ != "/" && path_.ends_with('/') && in_.below(4) != 3) path_.pop_back();
        if (path_.empty() || path_.starts_with('/')) before_.clear();

        is_compared_ = before_.size() + path_.size() <= longest_compared_path;
        for (const bool follow : {false, true}) {
            const Place place = merged_root().find(before_ + path_, follow);
            if (place.is_foreign && is_compared_) return;
            try_status(place, follow);
            follow ? try_following_calls(place) : try_link(place);
        }
    }

private:
    // Most names are ones that exist, or no path would get far.
    void add_component() {
        constexpr const char* names[] = {
            "..",  "..",      ".",       "",           "dev",  "video0", "video99", "media",
            "usb", "81:9999", "devices", "devicetree", "char", "i2c",    "fd",      "udmabuf"};
        const u8 kind = in_.byte();
        if (kind < 170) {
            const auto present = MergedRoot::names_in(merged_root().find(before_ + path_, true));
            if (present.empty()) return;
            path_ += in_.pick(present);
        } else if (kind < 240) {
            path_ += in_.pick(names);
        } else if (kind < 248) {
            for (const u8 byte : in_.take(in_.below(16)))
                path_ += static_cast<char>(byte ? byte : '/');
        } else {
            repeat_last_components();
            return;
        }
        path_ += '/';
    }

    // This makes long paths, and long chains of links.
    void repeat_last_components() {
        size_t start = path_.size();
        for (u32 count = 1 + in_.below(2); count > 0 && start > 1; --count)
            start = path_.rfind('/', start - 2) + 1;
        const std::string last = path_.substr(start);
        for (u32 count = in_.byte(); count > 0 && path_.size() < size_t{2} * PATH_MAX; --count)
            path_ += last;
    }

    void expect(bool holds, const std::string& promise) const {
        if (!holds && is_compared_)
            throw std::logic_error(fmt::format("broken promise: {}, for {} from {}", promise,
                                               quote(path_), quote(before_)));
    }

    // Returns whether there is an answer to compare.
    bool expect_error(bool failed, int error, const char* call) const {
        const int found = failed ? errno : 0;
        expect(found == error, fmt::format("{} gives errno {}, not {}", call, error, found));
        return is_compared_ && !failed;
    }

    void try_status(const Place& place, bool follow) {
        const int flags = follow ? 0 : AT_SYMLINK_NOFOLLOW;
        expect_error(LIBRARY(faccessat)(folder_, path_.c_str(), F_OK, flags) != 0, place.error,
                     "faccessat");
        struct stat found{}, copy{}, by_name{};
        if (!expect_error(LIBRARY(fstatat)(folder_, path_.c_str(), &found, flags) != 0, place.error,
                          "fstatat"))
            return;
        checked(lstat(place.copy.c_str(), &copy), "lstat");
        const bool is_node = copy.st_mode == wire::placeholder_mode;
        expect((found.st_mode & S_IFMT) == (is_node ? S_IFCHR : copy.st_mode & S_IFMT),
               "a file has its type");
        expect(LIBRARY(lstat)(place.name.c_str(), &by_name) == 0 &&
                   by_name.st_ino == found.st_ino && by_name.st_dev == found.st_dev,
               "every path to a file gives the same inode");
        if (is_node) ++reach.goals["a node"];
        if (is_node && path_.starts_with(merged_root().home()))
            ++reach.goals["a user's link to a node"];
        if (folder_ != AT_FDCWD) ++reach.goals["a path from an open folder"];
    }

    void try_link(const Place& place) {
        std::error_code no_link;
        const std::string target = std::filesystem::read_symlink(place.copy, no_link);
        std::string found(PATH_MAX, 0);
        const ssize_t size =
            LIBRARY(readlinkat)(folder_, path_.c_str(), found.data(), found.size());
        if (!expect_error(size < 0, place.error ? place.error : no_link.value(), "readlinkat"))
            return;
        found.resize(static_cast<size_t>(size));
        expect(found == target, "a link has its text");
        ++reach.goals["a link"];
    }

    void try_following_calls(const Place& place) {
        if (place.error == ELOOP) ++reach.goals["too many links"];
        if (folder_ == AT_FDCWD) {
            std::string name(PATH_MAX, 0);
            if (expect_error(!LIBRARY(realpath)(path_.c_str(), name.data()), place.error,
                             "realpath"))
                expect(place.name == name.substr(0, name.find('\0')),
                       "realpath gives " + place.name);
        }
        const bool is_folder = !place.error && std::filesystem::is_directory(place.copy);
        UniqueFd fd(LIBRARY(openat)(folder_, path_.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
        if (!expect_error(!fd, place.error || is_folder ? place.error : ENOTDIR, "openat")) return;
        if (folder_ == AT_FDCWD) try_listing(place);
        kept_ = std::move(fd);
        kept_name_ = place.name;
    }

    void try_listing(const Place& place) {
        DIR* stream = LIBRARY(opendir)(path_.c_str());
        expect(stream, "a folder can be listed");
        std::multiset<std::string> listed;
        while (const dirent* entry = LIBRARY(readdir)(stream)) listed.insert(entry->d_name);
        LIBRARY(closedir)(stream);
        for (const std::string& name : MergedRoot::names_in(place))
            expect(listed.count(name) == 1, name + " is listed once");
        ++reach.goals["a listing"];
    }

    Input& in_;
    // The path starts in `folder_`, whose name is `before_`.
    int folder_ = AT_FDCWD;
    std::string before_;
    std::string path_;
    bool is_compared_ = true;
    // The last folder that a path has led to.
    UniqueFd kept_;
    std::string kept_name_;
};

#undef LIBRARY

void fuzz_paths(std::span<const u8> bytes) {
    Input input(bytes);
    for (PathTrial trial(input); !input.empty();) trial.step();
}

std::vector<std::string> path_seeds() {
    std::vector<std::string> seeds(64);
    for (u32 i = 0; i < seeds.size(); ++i) seeds[i] = noise(i, 150);
    return seeds;
}

}  // namespace

Target paths_target() {
    return {"paths",
            fuzz_paths,
            path_seeds,
            {"a node", "a link", "a user's link to a node", "a path from an open folder",
             "a listing", "too many links"}};
}

}  // namespace subdevsim::fuzz
