// libc's ftw and nftw read folders without us, so we make the walks that can meet our entries.
#include <ftw.h>
#include <search.h>

#include <cstdlib>
#include <utility>

#include "tools/preload/overlay.hpp"
#include "tools/preload/path_calls.hpp"

namespace subdevsim::preload {
namespace {

template <class Visit>
class FileTreeWalk {
public:
    FileTreeWalk(int flags, Visit visit) : flags_(flags), visit_(visit) {}
    FileTreeWalk(const FileTreeWalk&) = delete;
    FileTreeWalk& operator=(const FileTreeWalk&) = delete;
    ~FileTreeWalk() {
        const KeepErrno keep;
        tdestroy(seen_, free);
        if (start_ < 0) return;
        interposed_fchdir(start_);
        close_quietly(start_);
    }

    int run(std::string_view root) {
        while (root.size() > 1 && root.ends_with('/')) root.remove_suffix(1);
        if (root.size() >= sizeof path_) return fail(ENAMETOOLONG);
        *std::ranges::copy(root, path_).out = '\0';
        if (flags_ & FTW_CHDIR) start_ = interposed_openat(AT_FDCWD, ".", O_PATH | O_CLOEXEC);
        if (start_ == -1) return -1;
        const int result = walk({static_cast<int>(root.rfind('/') + 1), 0});
        return asks_to(result, FTW_SKIP_SIBLINGS) ? 0 : result;
    }

private:
    bool asks_to(int result, int action) const {
        return flags_ & FTW_ACTIONRETVAL && result == action;
    }

    // Under FTW_CHDIR, makes the first `length` characters of the path the working folder.
    bool move_to(size_t length) {
        if (start_ < 0) return true;
        const char cut = std::exchange(path_[length], '\0');
        const bool moved =
            interposed_fchdir(start_) == 0 && (length == 0 || interposed_chdir(path_) == 0);
        path_[length] = cut;
        return moved;
    }

    int walk(FTW place) {
        struct stat status{};
        int kind = FTW_NS;
        if (interposed_fstatat(start_, path_, &status,
                               flags_ & FTW_PHYS ? AT_SYMLINK_NOFOLLOW : 0) == 0)
            kind = S_ISDIR(status.st_mode) ? FTW_D : S_ISLNK(status.st_mode) ? FTW_SL : FTW_F;
        else if (errno != ENOENT && (errno != EACCES || place.level == 0))
            return -1;
        else if (interposed_fstatat(start_, path_, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
                 S_ISLNK(status.st_mode))
            kind = FTW_SLN;
        if (kind == FTW_NS && place.level == 0) return -1;

        if (place.level == 0) device_ = status.st_dev;
        if (flags_ & FTW_MOUNT && kind != FTW_NS && status.st_dev != device_) return 0;
        if (kind == FTW_D && !(flags_ & FTW_PHYS) && !is_new(status)) return 0;
        if (!move_to(static_cast<size_t>(place.base))) return -1;
        const int result =
            kind == FTW_D ? walk_folder(status, place) : visit_(path_, &status, kind, &place);
        return asks_to(result, FTW_SKIP_SUBTREE) ? 0 : result;
    }

    int walk_folder(const struct stat& status, FTW place) {
        dirent** entries = nullptr;
        const int count = interposed_scandirat(start_, path_, &entries, nullptr, nullptr);
        if (count < 0) return errno == EACCES ? visit_(path_, &status, FTW_DNR, &place) : -1;
        int result = flags_ & FTW_DEPTH ? 0 : visit_(path_, &status, FTW_D, &place);
        const bool enters = result == 0;
        const size_t length = strlen(path_);
        for (dirent* entry : std::span(entries, static_cast<size_t>(count))) {
            if (result == 0) result = walk_entry(length, entry->d_name, place.level + 1);
            free(entry);
        }
        free(static_cast<void*>(entries));
        path_[length] = '\0';
        if (enters && asks_to(result, FTW_SKIP_SIBLINGS)) result = 0;
        if (result != 0 || !(flags_ & FTW_DEPTH)) return result;
        return move_to(length) ? visit_(path_, &status, FTW_DP, &place) : -1;
    }

    int walk_entry(size_t base, std::string_view name, int level) {
        if (name == "." || name == "..") return 0;
        if (base + 1 + name.size() >= sizeof path_) return fail(ENAMETOOLONG);
        if (path_[base - 1] != '/') path_[base++] = '/';
        *std::ranges::copy(name, path_ + base).out = '\0';
        return walk({static_cast<int>(base), level});
    }

    // A walk that follows links enters each folder once.
    bool is_new(const struct stat& status) {
        const u64 identity[] = {status.st_dev, status.st_ino};
        const auto compare = [](const void* one, const void* other) {
            return std::memcmp(one, other, sizeof identity);
        };
        if (tfind(identity, &seen_, compare)) return false;
        void* copy = malloc(sizeof identity);
        if (copy && tsearch(std::memcpy(copy, identity, sizeof identity), &seen_, compare))
            return true;
        free(copy);
        return false;
    }

    int flags_;
    Visit visit_;
    int start_ = AT_FDCWD;
    dev_t device_ = 0;
    void* seen_ = nullptr;
    char path_[PATH_MAX];
};

}  // namespace

INTERPOSE(int, nftw, (const char* root, __nftw_func_t visit, int descriptors, int flags)) {
    constexpr int known = FTW_PHYS | FTW_MOUNT | FTW_CHDIR | FTW_DEPTH | FTW_ACTIONRETVAL;
    if (flags & ~known || !leads_to_tree(root)) return NEXT(nftw)(root, visit, descriptors, flags);
    return FileTreeWalk(flags, visit).run(root);
}
INTERPOSE_ALIAS(nftw64, nftw);

INTERPOSE(int, ftw, (const char* root, __ftw_func_t visit, int descriptors)) {
    if (!leads_to_tree(root)) return NEXT(ftw)(root, visit, descriptors);
    const auto visit_plainly = [&](const char* path, const struct stat* status, int kind, FTW*) {
        return visit(path, status, kind == FTW_SLN ? FTW_NS : kind);
    };
    return FileTreeWalk(0, visit_plainly).run(root);
}
INTERPOSE_ALIAS(ftw64, ftw);

}  // namespace subdevsim::preload
