// Reading folders: the streams of libc, and what it builds on them.
#include <dirent.h>
#include <glob.h>

#include <cstdlib>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/entries.hpp"
#include "tools/preload/overlay.hpp"
#include "tools/preload/path_calls.hpp"

namespace subdevsim::preload {

namespace {

// libc's stream reads the folder without us, so it only lends its descriptor and its address.
struct Listing {
    std::atomic<DIR*> stream;
    Listing* next;
    long position;
    size_t start;
    size_t end;
    alignas(dirent) char entries[32768];
};
// They are reused and never freed, so that the list needs no lock.
std::atomic<Listing*> listings;

Listing* listing_of(const DIR* stream) {
    Listing* listing = stream ? listings.load(std::memory_order_acquire) : nullptr;
    while (listing && listing->stream.load(std::memory_order_acquire) != stream)
        listing = listing->next;
    return listing;
}

Listing* add_listing(DIR* stream) {
    for (Listing* listing = listings; listing; listing = listing->next)
        if (DIR* unused = nullptr; listing->stream.compare_exchange_strong(unused, stream))
            return listing;
    // A caller may copy a whole dirent from the last entry.
    auto* listing = static_cast<Listing*>(calloc(1, sizeof(Listing) + sizeof(dirent)));
    if (!listing) return nullptr;
    listing->stream = stream;
    listing->next = listings;
    while (!listings.compare_exchange_weak(listing->next, listing)) {
    }
    return listing;
}

void restart_at(Listing* listing, long position) {
    if (!listing) return;
    listing->position = position;
    listing->start = listing->end = 0;
}

DIR* with_our_entries(DIR* stream) {
    if (!stream || !is_shared_or_ours(dirfd(stream))) return stream;
    note_near_tree();
    restart_at(add_listing(stream), 0);
    return stream;
}

dirent* next_entry(Listing& listing) {
    if (listing.start == listing.end) {
        const int before = errno;
        const ssize_t size =
            read_entries(dirfd(listing.stream), listing.entries, sizeof listing.entries);
        // A folder that has been removed just ends.
        if (size >= 0 || errno == ENOENT) errno = before;
        if (size <= 0) return nullptr;
        listing.start = 0;
        listing.end = static_cast<size_t>(size);
    }
    auto* entry = reinterpret_cast<dirent*>(listing.entries + listing.start);
    listing.start += entry->d_reclen;
    listing.position = entry->d_off;
    return entry;
}

size_t used_size(const dirent& entry) {
    return offsetof(dirent, d_name) + strlen(entry.d_name) + 1;
}

bool append_copy(dirent**& entries, size_t& count, const dirent& entry) {
    auto* grown =
        static_cast<dirent**>(realloc(static_cast<void*>(entries), (count + 1) * sizeof(void*)));
    if (!grown) return false;
    entries = grown;
    auto* copy = static_cast<dirent*>(calloc(1, sizeof(dirent)));
    if (!copy) return false;
    std::memcpy(copy, &entry, used_size(entry));
    entries[count++] = copy;
    return true;
}

}  // namespace

INTERPOSE(DIR*, opendir, (const char* path)) {
    return at_real_path(AT_FDCWD, path, true, [&](int, const char* real, bool ours) {
        return ours ? open_folder_at(AT_FDCWD, path, true) : with_our_entries(NEXT(opendir)(real));
    });
}

INTERPOSE(DIR*, fdopendir, (int fd)) {
    if (is_known_unshared(fd)) return NEXT(fdopendir)(fd);
    return with_our_entries(NEXT(fdopendir)(fd));
}

DIR* open_folder_at(int folder, const char* path, bool follow) {
    const int flags = O_RDONLY | O_NONBLOCK | O_DIRECTORY | O_CLOEXEC | (follow ? 0 : O_NOFOLLOW);
    const int fd = interposed_openat(folder, path, flags);
    DIR* stream = fd < 0 ? nullptr : interposed_fdopendir(fd);
    if (!stream) close_quietly(fd);
    return stream;
}

INTERPOSE(dirent*, readdir, (DIR * stream)) {
    Listing* listing = listing_of(stream);
    return listing ? next_entry(*listing) : NEXT(readdir)(stream);
}
INTERPOSE_ALIAS(readdir64, readdir);

INTERPOSE(int, readdir_r, (DIR * stream, dirent* copy, dirent** result)) {
    Listing* listing = listing_of(stream);
    if (!listing) return NEXT(readdir_r)(stream, copy, result);
    const KeepErrno keep;
    errno = 0;
    const dirent* entry = next_entry(*listing);
    if (entry) std::memcpy(copy, entry, used_size(*entry));
    *result = entry ? copy : nullptr;
    return errno;
}
INTERPOSE_ALIAS(readdir64_r, readdir_r);

INTERPOSE(long, telldir, (DIR * stream)) {
    const Listing* listing = listing_of(stream);
    return listing ? listing->position : NEXT(telldir)(stream);
}

INTERPOSE(void, seekdir, (DIR * stream, long position)) {
    restart_at(listing_of(stream), position);
    NEXT(seekdir)(stream, position);
}

INTERPOSE(void, rewinddir, (DIR * stream)) {
    restart_at(listing_of(stream), 0);
    NEXT(rewinddir)(stream);
}

INTERPOSE(int, closedir, (DIR * stream)) {
    if (Listing* listing = listing_of(stream))
        listing->stream.store(nullptr, std::memory_order_release);
    return NEXT(closedir)(stream);
}

// libc's scandir and glob call its own opendir directly.
INTERPOSE(int, scandirat,
          (int folder, const char* path, dirent*** result, int (*filter)(const dirent*),
           int (*compare)(const dirent**, const dirent**))) {
    DIR* stream = open_folder_at(folder, path, true);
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
INTERPOSE_ALIAS(scandirat64, scandirat);

INTERPOSE(int, scandir,
          (const char* path, dirent*** result, int (*filter)(const dirent*),
           int (*compare)(const dirent**, const dirent**))) {
    return interposed_scandirat(AT_FDCWD, path, result, filter, compare);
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
