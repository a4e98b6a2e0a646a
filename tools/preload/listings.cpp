// Reading folders: a shared one lists its real entries, and then ours.
#include <dirent.h>
#include <glob.h>

#include <cstdlib>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/overlay.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(DIR*, opendir, (const char* path));
DECLARE_INTERPOSED(dirent*, readdir, (DIR * stream));
DECLARE_INTERPOSED(int, closedir, (DIR * stream));

namespace {

struct Listing {
    std::atomic<DIR*> stream;
    DIR* ours;
    std::string_view folder;
};
Listing listings[64];
std::atomic<int> open_listings;

Listing* listing_of(const DIR* stream) {
    if (open_listings.load(std::memory_order_relaxed) == 0) return nullptr;
    for (Listing& listing : listings)
        if (listing.stream.load(std::memory_order_acquire) == stream) return &listing;
    return nullptr;
}

// Identities are compared, not paths: `find` opens each folder relative to the last.
std::string_view shared_folder_of(int fd) {
    struct Identity {
        std::atomic<dev_t> device;
        std::atomic<ino_t> inode;
    };
    static Identity identities[32];
    static std::atomic<bool> known;
    const auto folders = shared_folders();
    struct stat status{};
    if (!known.load(std::memory_order_acquire)) {
        for (size_t i = 0; i < folders.size(); ++i) {
            Path path;
            Path real;
            path.assign(folders[i]);
            const char* name = through_root(path.c_str(), true, real);
            if (kernel(SYS_newfstatat, AT_FDCWD, name, &status, 0) != 0) continue;
            identities[i].device = status.st_dev;
            identities[i].inode = status.st_ino;
        }
        known.store(true, std::memory_order_release);
    }
    if (kernel(SYS_fstat, fd, &status) != 0) return {};
    for (size_t i = 0; i < folders.size(); ++i)
        if (identities[i].inode == status.st_ino && identities[i].device == status.st_dev)
            return folders[i];
    return {};
}

DIR* with_our_entries(DIR* stream) {
    if (!stream || tree_root().empty()) return stream;
    const KeepErrno keep;
    const std::string_view folder = shared_folder_of(dirfd(stream));
    if (folder.empty()) return stream;
    for (Listing& listing : listings) {
        DIR* unused = nullptr;
        if (!listing.stream.compare_exchange_strong(unused, stream)) continue;
        Path ours;
        (ours += tree_root()) += folder;
        listing.ours = NEXT(opendir)(ours.c_str());
        listing.folder = folder;
        ++open_listings;
        break;
    }
    return stream;
}

bool is_ours_to_list(const Listing& listing, const dirent& entry) {
    const KeepErrno keep;
    Path path;
    Path real;
    ((path += listing.folder) += "/") += entry.d_name;
    return redirect(AT_FDCWD, path.c_str(), real);
}

dirent* next_entry(const Listing& listing, DIR* stream) {
    while (dirent* entry = NEXT(readdir)(stream))
        if (!is_ours_to_list(listing, *entry)) return entry;
    while (dirent* entry = listing.ours ? NEXT(readdir)(listing.ours) : nullptr) {
        if (!is_ours_to_list(listing, *entry)) continue;
        if (listing.folder == "/dev" && entry->d_type == DT_REG) entry->d_type = DT_CHR;
        return entry;
    }
    return nullptr;
}

bool append_copy(dirent**& entries, size_t& count, const dirent& entry) {
    auto* grown =
        static_cast<dirent**>(realloc(static_cast<void*>(entries), (count + 1) * sizeof(void*)));
    if (!grown) return false;
    entries = grown;
    auto* copy = static_cast<dirent*>(calloc(1, sizeof(dirent)));
    if (!copy) return false;
    std::memcpy(copy, &entry, offsetof(dirent, d_name) + strlen(entry.d_name) + 1);
    entries[count++] = copy;
    return true;
}

}  // namespace

DIR* interposed_opendir(const char* path) {
    return with_our_entries(at_real_path(
        AT_FDCWD, path, true, [](int, const char* real, bool) { return NEXT(opendir)(real); }));
}

INTERPOSE(DIR*, fdopendir, (int fd)) {
    if (is_known_unshared(fd)) return NEXT(fdopendir)(fd);
    return with_our_entries(NEXT(fdopendir)(fd));
}

dirent* interposed_readdir(DIR* stream) {
    const Listing* listing = listing_of(stream);
    return listing ? next_entry(*listing, stream) : NEXT(readdir)(stream);
}
INTERPOSE_ALIAS(readdir64, readdir);

INTERPOSE(void, rewinddir, (DIR * stream)) {
    const Listing* listing = listing_of(stream);
    if (listing && listing->ours) NEXT(rewinddir)(listing->ours);
    NEXT(rewinddir)(stream);
}

int interposed_closedir(DIR* stream) {
    if (Listing* listing = stream ? listing_of(stream) : nullptr) {
        if (listing->ours) NEXT(closedir)(listing->ours);
        --open_listings;
        listing->stream.store(nullptr, std::memory_order_release);
    }
    return NEXT(closedir)(stream);
}

// libc's scandir and glob call its own opendir directly.
INTERPOSE(int, scandir,
          (const char* path, dirent*** result, int (*filter)(const dirent*),
           int (*compare)(const dirent**, const dirent**))) {
    DIR* stream = interposed_opendir(path);
    if (!stream) return -1;
    dirent** entries = nullptr;
    size_t count = 0;
    bool complete = true;
    while (const dirent* entry = complete ? interposed_readdir(stream) : nullptr)
        if (!filter || filter(entry)) complete = append_copy(entries, count, *entry);
    interposed_closedir(stream);
    if (!complete) {
        while (count > 0) free(entries[--count]);
        free(static_cast<void*>(entries));
        return fail(ENOMEM);
    }
    if (compare && count > 1)
        qsort(static_cast<void*>(entries), count, sizeof(void*),
              reinterpret_cast<int (*)(const void*, const void*)>(compare));
    *result = entries;
    return static_cast<int>(count);
}
INTERPOSE_ALIAS(scandir64, scandir);

INTERPOSE(int, glob,
          (const char* pattern, int flags, int (*on_error)(const char*, int), glob_t* found)) {
    if (!found || flags & GLOB_ALTDIRFUNC) return NEXT(glob)(pattern, flags, on_error, found);
    found->gl_opendir = [](const char* path) -> void* { return interposed_opendir(path); };
    found->gl_readdir = [](void* stream) { return interposed_readdir(static_cast<DIR*>(stream)); };
    found->gl_closedir = [](void* stream) { interposed_closedir(static_cast<DIR*>(stream)); };
    found->gl_stat = stat;
    found->gl_lstat = lstat;
    const int result = NEXT(glob)(pattern, flags | GLOB_ALTDIRFUNC, on_error, found);
    found->gl_flags &= ~GLOB_ALTDIRFUNC;
    return result;
}
INTERPOSE_ALIAS(glob64, glob);

}  // namespace subdevsim::preload
