// Where a path leads, with the tree in place.
#include "daemon/socket/wire.hpp"
#include "tools/preload/caller.hpp"
#include "tools/preload/overlay.hpp"

namespace subdevsim::preload {
namespace {

using std::string_view;

std::atomic<bool> is_near_tree;

// Follows a path in the client's terms, one component at a time.
class PathWalk {
public:
    explicit PathWalk(Path& real) : real_(real) {}

    bool start_in(int folder) {
        if (!descriptor_path(folder, at_)) return false;
        touched_ = inside_ = is_in_tree(at_.view()) && came_by_overlay(folder);
        if (inside_) at_.assign(client_view(at_.view()));
        if (at_.view() == "/") at_.truncate(0);
        return true;
    }

    // Returns whether the path touches the tree.
    bool follow(const char* path, bool follow_last) {
        text_.assign(path);
        rest_ = text_.view();
        for (string_view name; !(name = take_component(rest_)).empty();) {
            if (name == ".") continue;
            if (!(name == ".." ? leave() : enter(name, follow_last || !rest_.empty())))
                return finish();
        }
        notice_missing_folder();
        if (is_shared(at_.view())) note_near_tree();
        return finish();
    }

private:
    static constexpr int most_links = 40;

    // A container may lack a shared folder altogether, and then the tree's stands in.
    void notice_missing_folder() {
        if (!is_shared(at_.view())) return;
        inside_ = !exists(at_.c_str());
        touched_ |= inside_;
    }

    // Returns false if neither the machine nor the tree has the folder that is to be left.
    bool leave() {
        notice_missing_folder();
        if (inside_ && is_shared(at_.view()) && !exists(locate())) return false;
        if (const size_t slash = at_.view().rfind('/'); slash != string_view::npos)
            at_.truncate(slash);
        if (at_.view().empty() || is_shared(at_.view())) inside_ = false;
        return true;
    }

    // Returns false where the walk ends, and the kernel has the last word on what remains.
    bool enter(string_view name, bool follow_link) {
        const size_t parent = at_.view().size();
        if (is_shared(at_.view())) inside_ = claims(at_.view(), name);
        touched_ |= inside_;
        if (served_caller && at_.view() == "/proc" && (name == "self" || name == "thread-self"))
            (at_ += "/") += static_cast<u64>(served_caller->process());
        else
            (at_ += "/") += name;
        if (is_shared(at_.view())) return true;
        struct stat status{};
        if (!follow_link ||
            kernel(SYS_newfstatat, AT_FDCWD, locate(), &status, AT_SYMLINK_NOFOLLOW) != 0)
            return false;
        return S_ISLNK(status.st_mode) ? take_link(parent) : S_ISDIR(status.st_mode);
    }

    bool take_link(size_t parent) {
        Path target;
        if (++links_ > most_links || !target.read_link(AT_FDCWD, locate())) return false;
        // The links of /proc may lead to what has no name.
        const bool absolute = target.view().starts_with('/');
        if (at_.view().starts_with("/proc/") &&
            (absolute ? target.view().ends_with(" (deleted)")
                      : target.view().find(':') != string_view::npos))
            return false;
        if (at_.view().starts_with("/proc/")) target.assign(client_view(target.view()));
        target += rest_;
        if (target.overflowed()) return false;
        text_.assign(target.view());
        rest_ = text_.view();
        at_.truncate(absolute ? 0 : parent);
        if (at_.view().empty() || is_shared(at_.view())) inside_ = false;
        return true;
    }

    const char* locate() {
        if (inside_) {
            real_.assign(tree_root());
            real_ += at_.view();
        } else {
            real_.assign(through_root(at_.view().empty() ? "/" : at_.c_str(), false, real_));
        }
        return real_.c_str();
    }

    bool finish() {
        if (!touched_) return false;
        note_near_tree();
        if (links_ > most_links) {
            // The kernel would count the remaining links from zero, so it gets a true loop.
            real_.assign(tree_root());
            return !(((real_ += "/") += wire::tree_loop) += "/.").overflowed();
        }
        locate();
        return !(real_ += rest_).overflowed() && !at_.overflowed() && !text_.overflowed();
    }

    Path& real_;
    Path at_;  // without links; the root is empty
    Path text_;
    string_view rest_;
    bool inside_ = false;
    bool touched_ = false;
    int links_ = 0;
};

// Whether the machine may have an entry of this name that we hide or replace.
bool may_be_hidden(string_view name) {
    switch (name[0]) {
    case 'v':
        return is_numbered(name, "video") || is_numbered(name, "v4l-subdev") || name == "v4l" ||
               name == "video4linux";
    case 'm':
        return name == "media" || is_numbered(name, "media");
    case 'u':
        return name == "udmabuf";
    case 'd':
        return name == "dma_heap";
    case 'c':
        return is_numbered(name, "c81:");
    default:
        return name[0] >= '1' && name[0] <= '9' &&
               is_numbered(after(name, std::min(name.find(':'), name.size())), ":");
    }
}

// A process that has never been near the tree pays nothing here, but for one look at the folder
// that it was started in.
bool starts_near_tree(int folder) {
    static std::atomic<bool> knows_first_folder;
    const KeepErrno keep;
    if (folder == AT_FDCWD && !knows_first_folder.load(std::memory_order_relaxed)) {
        char name[sizeof(Path)];
        if (kernel(SYS_getcwd, name, sizeof name) > 0 && (is_in_tree(name) || is_shared(name)))
            note_near_tree();
        knows_first_folder = true;
    }
    if (!served_caller && !is_near_tree.load(std::memory_order_relaxed)) return false;
    struct stat status{};
    return kernel(SYS_newfstatat, folder, "", &status, AT_EMPTY_PATH) == 0 &&
           (has_tree_mark(status.st_mode) ||
            !shared_folder_with(status.st_dev, status.st_ino).empty());
}

}  // namespace

void note_near_tree() {
    is_near_tree.store(true, std::memory_order_relaxed);
}

bool may_be_ours(int folder, const char* path) {
    if (!is_plausible(path) || !*path || tree_root().empty()) return false;
    const string_view whole = path;
    if (whole.starts_with("/sys/") || whole.starts_with("/run/udev")) return true;
    string_view rest = whole;
    for (string_view name; !(name = take_component(rest)).empty();)
        if (may_be_hidden(name) || (name == "fd" && rest.size() > 1 && rest[1] <= '9')) return true;
    return *path != '/' && starts_near_tree(folder);
}

bool resolve(int folder, const char* path, bool follow, Path& real) {
    if (!is_plausible(path) || !*path || tree_root().empty()) return false;
    const KeepErrno keep;
    PathWalk walk(real);
    return (*path == '/' || walk.start_in(folder)) && walk.follow(path, follow);
}

}  // namespace subdevsim::preload
