// libc's fts reads folders without us, so we make the walks that can meet our entries. Ours never
// change the working folder, so an entry's fts_accpath is its fts_path.
#include <fts.h>

#include <cstdlib>
#include <utility>

#include "tools/preload/overlay.hpp"
#include "tools/preload/path_calls.hpp"

namespace subdevsim::preload {
namespace {

using EntryOrder = int (*)(const FTSENT**, const FTSENT**);

// In fts_options, beyond the bits that libc uses.
constexpr int our_walk = 1 << 20;

bool is_our_walk(const FTS* walk) {
    return walk->fts_options & our_walk;
}

void set_name(FTSENT& entry, std::string_view name) {
    char* text = reinterpret_cast<char*>(&entry) + offsetof(FTSENT, fts_name);
    std::memmove(text, name.data(), name.size());
    text[name.size()] = '\0';
    entry.fts_namelen = static_cast<u16>(name.size());
}

// One block holds the entry, its name, its status and its path.
FTSENT* make_entry(FTSENT* parent, std::string_view name) {
    const bool is_below_root = parent && parent->fts_level >= FTS_ROOTLEVEL;
    std::string_view folder = is_below_root ? parent->fts_path : "";
    if (folder.ends_with('/')) folder.remove_suffix(1);
    const size_t status_at = (sizeof(FTSENT) + name.size() + 15) / 16 * 16;
    const size_t path_at = status_at + sizeof(struct stat);
    auto* block = static_cast<char*>(calloc(1, path_at + folder.size() + name.size() + 2));
    if (!block) return nullptr;
    auto* entry = reinterpret_cast<FTSENT*>(block);
    set_name(*entry, name);
    entry->fts_statp = reinterpret_cast<struct stat*>(block + status_at);
    entry->fts_path = entry->fts_accpath = block + path_at;
    char* end = std::ranges::copy(folder, entry->fts_path).out;
    if (is_below_root) *end++ = '/';
    entry->fts_pathlen = static_cast<u16>(std::ranges::copy(name, end).out - entry->fts_path);
    entry->fts_parent = parent;
    entry->fts_level = static_cast<short>(parent ? parent->fts_level + 1 : FTS_ROOTPARENTLEVEL);
    entry->fts_instr = FTS_NOINSTR;
    return entry;
}

void free_entries(FTSENT* first) {
    while (first) free(std::exchange(first, first->fts_link));
}

u16 examine(const FTS& walk, FTSENT& entry, bool follow) {
    struct stat& status = *entry.fts_statp;
    follow |= (walk.fts_options & FTS_LOGICAL) != 0;
    if (interposed_fstatat(AT_FDCWD, entry.fts_path, &status, follow ? 0 : AT_SYMLINK_NOFOLLOW) !=
        0) {
        const int error = errno;
        if (interposed_fstatat(AT_FDCWD, entry.fts_path, &status, AT_SYMLINK_NOFOLLOW) == 0)
            return FTS_SLNONE;
        entry.fts_errno = error;
        status = {};
        return FTS_NS;
    }
    if (!S_ISDIR(status.st_mode))
        return S_ISLNK(status.st_mode) ? FTS_SL : S_ISREG(status.st_mode) ? FTS_F : FTS_DEFAULT;
    entry.fts_dev = status.st_dev;
    entry.fts_ino = status.st_ino;
    entry.fts_nlink = status.st_nlink;
    const std::string_view path = entry.fts_path;
    if (entry.fts_level > FTS_ROOTLEVEL && (path.ends_with("/.") || path.ends_with("/..")))
        return FTS_DOT;
    for (FTSENT* above = entry.fts_parent; above->fts_level >= FTS_ROOTLEVEL;
         above = above->fts_parent)
        if (above->fts_ino == entry.fts_ino && above->fts_dev == entry.fts_dev) {
            entry.fts_cycle = above;
            return FTS_DC;
        }
    return FTS_D;
}

// A merge sort of the first `count` entries of a list, which it takes off that list.
FTSENT* take_sorted(const FTS& walk, FTSENT*& list, size_t count) {
    if (count == 1) {
        FTSENT* only = std::exchange(list, list->fts_link);
        only->fts_link = nullptr;
        return only;
    }
    FTSENT* left = take_sorted(walk, list, count / 2);
    FTSENT* right = take_sorted(walk, list, count - count / 2);
    FTSENT* first = nullptr;
    FTSENT** end = &first;
    while (left && right) {
        const int order = walk.fts_compar(static_cast<void*>(&left), static_cast<void*>(&right));
        FTSENT*& least = order <= 0 ? left : right;
        *end = std::exchange(least, least->fts_link);
        end = &(*end)->fts_link;
    }
    *end = left ? left : right;
    return first;
}

FTSENT* in_order(const FTS& walk, FTSENT* list) {
    size_t count = 0;
    for (const FTSENT* entry = list; entry; entry = entry->fts_link) ++count;
    return walk.fts_compar && count > 1 ? take_sorted(walk, list, count) : list;
}

// Without any, errno tells an empty folder from a failure.
FTSENT* read_children(const FTS& walk, FTSENT& folder) {
    DIR* stream = open_folder_at(AT_FDCWD, folder.fts_path, true);
    if (!stream) return nullptr;
    const bool spares_status = walk.fts_options & FTS_NOSTAT && walk.fts_options & FTS_PHYSICAL;
    FTSENT* first = nullptr;
    FTSENT** end = &first;
    int error = 0;
    while (const dirent* found = interposed_readdir(stream)) {
        const std::string_view name = found->d_name;
        if ((name == "." || name == "..") && !(walk.fts_options & FTS_SEEDOT)) continue;
        FTSENT* entry = *end = make_entry(&folder, name);
        if (!entry) {
            free_entries(std::exchange(first, nullptr));
            error = ENOMEM;
            break;
        }
        const bool is_leaf = found->d_type != DT_DIR && found->d_type != DT_UNKNOWN;
        entry->fts_info = spares_status && is_leaf ? u16{FTS_NSOK} : examine(walk, *entry, false);
        end = &entry->fts_link;
    }
    interposed_closedir(stream);
    errno = error;
    return in_order(walk, first);
}

// Goes to the first of these entries that is not to be skipped, or else back to their parent.
FTSENT* advance(FTS& walk, FTSENT* parent, FTSENT* next) {
    while (next && next->fts_instr == FTS_SKIP) free(std::exchange(next, next->fts_link));
    if (next && std::exchange(next->fts_instr, u16{FTS_NOINSTR}) == FTS_FOLLOW)
        next->fts_info = examine(walk, *next, true);
    if (next && next->fts_level == FTS_ROOTLEVEL) {
        const std::string_view path = next->fts_path;
        if (path != "/") set_name(*next, after(path, path.rfind('/') + 1));
        walk.fts_dev = next->fts_dev;
    }
    if (next) return walk.fts_cur = next;
    if (parent->fts_level == FTS_ROOTPARENTLEVEL) {
        free(parent);
        errno = 0;
        return walk.fts_cur = nullptr;
    }
    parent->fts_info = FTS_DP;
    return walk.fts_cur = parent;
}

FTSENT* descend(FTS& walk, FTSENT& folder, bool skip) {
    FTSENT* children = std::exchange(walk.fts_child, nullptr);
    if (skip || (walk.fts_options & FTS_XDEV && folder.fts_dev != walk.fts_dev)) {
        free_entries(children);
        return advance(walk, &folder, nullptr);
    }
    if (!children) children = read_children(walk, folder);
    if (children || errno == 0) return advance(walk, &folder, children);
    folder.fts_errno = errno;
    folder.fts_info = FTS_DNR;
    return &folder;
}

}  // namespace

INTERPOSE(int, fts_close, (FTS * walk)) {
    if (!is_our_walk(walk)) return NEXT(fts_close)(walk);
    free_entries(walk->fts_child);
    for (FTSENT* entry = walk->fts_cur; entry;)
        free_entries(std::exchange(entry, entry->fts_parent));
    free(walk);
    return 0;
}
INTERPOSE_ALIAS(fts64_close, fts_close);

INTERPOSE(FTS*, fts_open, (char* const* roots, int options, EntryOrder order)) {
    bool is_valid = !(options & ~FTS_OPTIONMASK);
    bool meets_tree = false;
    for (char* const* root = roots; *root; ++root) {
        is_valid &= **root != '\0';
        meets_tree = meets_tree || leads_to_tree(*root);
    }
    if (!is_valid || !meets_tree) return NEXT(fts_open)(roots, options, order);

    auto* walk = static_cast<FTS*>(calloc(1, sizeof(FTS)));
    if (!walk) return nullptr;
    walk->fts_options = options | FTS_NOCHDIR | our_walk;
    walk->fts_compar = reinterpret_cast<int (*)(const void*, const void*)>(order);
    // The walk starts at an entry that only stands before the roots.
    FTSENT* parent = walk->fts_cur = make_entry(nullptr, "");
    FTSENT* last = parent ? make_entry(parent, "") : nullptr;
    if (last) (walk->fts_cur = last)->fts_info = FTS_INIT;
    for (; last && *roots; ++roots) {
        last = last->fts_link = make_entry(parent, *roots);
        if (last) last->fts_info = examine(*walk, *last, options & FTS_COMFOLLOW);
    }
    if (!last) {
        interposed_fts_close(walk);
        return nullptr;
    }
    walk->fts_cur->fts_link = in_order(*walk, walk->fts_cur->fts_link);
    return walk;
}
INTERPOSE_ALIAS(fts64_open, fts_open);

INTERPOSE(FTSENT*, fts_read, (FTS * walk)) {
    if (!is_our_walk(walk)) return NEXT(fts_read)(walk);
    FTSENT* entry = walk->fts_cur;
    if (!entry) return nullptr;
    const u16 wish = std::exchange(entry->fts_instr, u16{FTS_NOINSTR});
    const bool is_link = entry->fts_info == FTS_SL || entry->fts_info == FTS_SLNONE;
    if (wish == FTS_AGAIN || (wish == FTS_FOLLOW && is_link)) {
        free_entries(std::exchange(walk->fts_child, nullptr));
        entry->fts_info = examine(*walk, *entry, wish == FTS_FOLLOW);
        return entry;
    }
    if (entry->fts_info == FTS_D) return descend(*walk, *entry, wish == FTS_SKIP);
    FTSENT* next = advance(*walk, entry->fts_parent, entry->fts_link);
    free(entry);
    return next;
}
INTERPOSE_ALIAS(fts64_read, fts_read);

INTERPOSE(FTSENT*, fts_children, (FTS * walk, int options)) {
    if (!is_our_walk(walk)) return NEXT(fts_children)(walk, options);
    errno = options == 0 || options == FTS_NAMEONLY ? 0 : EINVAL;
    FTSENT* entry = walk->fts_cur;
    if (errno != 0 || !entry) return nullptr;
    if (entry->fts_info == FTS_INIT) return entry->fts_link;
    if (entry->fts_info != FTS_D) return nullptr;
    free_entries(walk->fts_child);
    return walk->fts_child = read_children(*walk, *entry);
}
INTERPOSE_ALIAS(fts64_children, fts_children);

}  // namespace subdevsim::preload
