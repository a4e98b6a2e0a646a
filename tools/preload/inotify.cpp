// A watch on a shared folder has a twin on the tree's folder of that name. Reading gives the twin's
// events the number that the program knows, and leaves out those of hidden cameras.
#include "tools/preload/inotify.hpp"

#include <sys/inotify.h>

#include <cstdlib>

#include "tools/preload/overlay.hpp"
#include "tools/preload/path_calls.hpp"
#include "tools/preload/proc_lines.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(ssize_t, read, (int fd, void* buffer, size_t size));

namespace {

// The daemon's other work on its files is nothing that a device would cause.
constexpr u32 twin_events = IN_CREATE | IN_DELETE | IN_ATTRIB;

// A watch as /proc lists it.
struct Watch {
    int number = 0;
    u64 inode = 0;
    u64 device = 0;
    bool operator==(const Watch&) const = default;
};

// An inotify file has no identity of its own, so a pair belongs to the files that have its watches.
struct WatchPair {
    Watch real;
    Watch twin;
    const char* folder = nullptr;
    bool is_one_shot = false;
    Watch anchor = {};  // once the real watch has ended
};
constexpr size_t most_watch_pairs = 64;
WatchPair watch_pairs[most_watch_pairs];
std::atomic<size_t> watch_pairs_made;
std::atomic<ino_t> inotify_inode;

std::span<const WatchPair> known_pairs() {
    return {watch_pairs, std::min(watch_pairs_made.load(), most_watch_pairs)};
}

u64 watch_field(const char* line, const char* name) {
    const char* field = strstr(line, name);
    return field ? strtoull(field + strlen(name), nullptr, 16) : 0;
}

template <class Visit>
void for_each_watch(int fd, Visit visit) {
    const KeepErrno keep;
    Path path;
    (path += "/proc/thread-self/fdinfo/") += static_cast<u64>(fd);
    for_each_line(AT_FDCWD, path.c_str(), [&](std::string_view line) {
        if (line.starts_with("inotify "))
            visit(Watch{static_cast<int>(watch_field(line.data(), " wd:")),
                        watch_field(line.data(), " ino:"), watch_field(line.data(), " sdev:")});
    });
}

// Which of the known pairs a file has, as a bit for each.
class FilePairs {
public:
    explicit FilePairs(int fd) {
        u64 twins = 0;
        u64 foreign = 0;
        for_each_watch(fd, [&](const Watch& watch) {
            u64 bit = 1;
            for (const WatchPair& pair : known_pairs()) {
                if (watch.number == pair.real.number) (watch == pair.real ? live_ : foreign) |= bit;
                if (watch.number == pair.twin.number) (watch == pair.twin ? twins : foreign) |= bit;
                if (watch == pair.anchor) twins |= bit;
                bit <<= 1;
            }
        });
        live_ &= ~foreign;
        all_ = (live_ | twins) & ~foreign;
    }

    bool empty() const { return all_ == 0; }
    // The pair that has a watch of this number. A twin outlasts its partner, and may get another.
    const WatchPair* find(int number) const {
        for (const u64 bits : {live_, all_})
            for (const WatchPair& pair : known_pairs())
                if (bits & bit_of(pair) &&
                    (pair.real.number == number || pair.twin.number == number))
                    return &pair;
        return nullptr;
    }
    bool is_live(const WatchPair& pair) const { return live_ & bit_of(pair); }
    void end(const WatchPair& pair) { live_ &= ~bit_of(pair); }

private:
    static u64 bit_of(const WatchPair& pair) { return u64{1} << (&pair - watch_pairs); }

    u64 live_ = 0;
    u64 all_ = 0;
};

int watch_twin(int fd, const char* folder, u32 mask) {
    const KeepErrno keep;
    Path path;
    (path += tree_root()) += folder;
    return static_cast<int>(kernel(SYS_inotify_add_watch, fd, path.c_str(),
                                   (mask & (twin_events | IN_MASK_ADD)) | IN_UNMOUNT));
}

// The twin falls silent, but ends with the daemon, and the event of that must still be recognised.
// So the file keeps a watch on something that lasts and never changes.
void retire_twin(int fd, const WatchPair& pair) {
    watch_twin(fd, pair.folder, 0);
    const KeepErrno keep;
    const long anchor =
        kernel(SYS_inotify_add_watch, fd, "/proc/version", IN_UNMOUNT | IN_MASK_ADD);
    for_each_watch(fd, [&](const Watch& watch) {
        if (watch.number == anchor) watch_pairs[&pair - watch_pairs].anchor = watch;
    });
}

void add_twin(int fd, int number, const char* folder, u32 mask) {
    const int twin = watch_twin(fd, folder, mask);
    struct stat status{};
    if (twin < 0 || kernel(SYS_fstat, fd, &status) != 0) return;
    inotify_inode = status.st_ino;
    WatchPair pair{{}, {}, folder, (mask & IN_ONESHOT) != 0};
    for_each_watch(fd, [&](const Watch& watch) {
        if (watch.number == number) pair.real = watch;
        if (watch.number == twin) pair.twin = watch;
    });
    for (WatchPair& known : watch_pairs)
        if (known.real == pair.real && known.twin == pair.twin) {
            known.is_one_shot = pair.is_one_shot;
            return;
        }
    watch_pairs[watch_pairs_made++ % most_watch_pairs] = pair;
}

// Returns whether the program is to see the event.
bool translate_event(int fd, FilePairs& pairs, inotify_event& event, const char* name) {
    const WatchPair* pair = pairs.find(event.wd);
    if (!pair) return true;
    const KeepErrno keep;
    if (event.wd == pair->real.number) {
        if (event.mask & IN_IGNORED && !pairs.is_live(*pairs.find(pair->twin.number)))
            retire_twin(fd, *pair);
        return event.len == 0 || !claims(pair->folder, name);
    }
    if (event.len == 0 || !pairs.is_live(*pair)) return false;
    Path path;
    ((path += pair->folder) += "/") += name;
    if (is_shared(path.view()) && exists(path.c_str())) return false;
    event.wd = pair->real.number;
    if (pair->is_one_shot) {
        kernel(SYS_inotify_rm_watch, fd, event.wd);
        pairs.end(*pair);
    }
    return true;
}

}  // namespace

bool watches_tree(int inotify_fd) {
    if (known_pairs().empty()) return false;
    const KeepErrno keep;
    struct stat status{};
    return kernel(SYS_fstat, inotify_fd, &status) == 0 && status.st_ino == inotify_inode &&
           !FilePairs(inotify_fd).empty();
}

ssize_t read_inotify(int fd, void* buffer, size_t capacity) {
    auto* events = static_cast<char*>(buffer);
    size_t kept = 0;
    while (kept == 0) {
        const ssize_t size = NEXT(read)(fd, buffer, capacity);
        if (size <= 0) return size;
        FilePairs pairs(fd);
        for (size_t at = 0; at < static_cast<size_t>(size);) {
            inotify_event event;
            std::memcpy(&event, events + at, sizeof event);
            const char* name = events + at + sizeof event;
            at += sizeof event + event.len;
            if (!translate_event(fd, pairs, event, name)) continue;
            std::memcpy(events + kept, &event, sizeof event);
            std::memmove(events + kept + sizeof event, name, event.len);
            kept += sizeof event + event.len;
        }
    }
    return static_cast<ssize_t>(kept);
}

INTERPOSE(int, inotify_add_watch, (int fd, const char* path, u32 mask)) {
    const bool follow = !(mask & IN_DONT_FOLLOW);
    return at_real_path(AT_FDCWD, path, follow, [&](int, const char* real, bool ours) {
        const int number = NEXT(inotify_add_watch)(fd, real, mask);
        if (number < 0 || ours || tree_root().empty()) return number;
        const KeepErrno keep;
        struct stat status{};
        kernel(SYS_newfstatat, AT_FDCWD, real, &status, follow ? 0 : AT_SYMLINK_NOFOLLOW);
        const std::string_view folder = shared_folder_with(status.st_dev, status.st_ino);
        if (!folder.empty()) add_twin(fd, number, folder.data(), mask);
        return number;
    });
}

INTERPOSE(int, inotify_rm_watch, (int fd, int number)) {
    if (watches_tree(fd))
        if (const WatchPair* pair = FilePairs(fd).find(number)) {
            if (number == pair->twin.number) return fail(EINVAL);
            if (FilePairs(fd).is_live(*pair)) retire_twin(fd, *pair);
        }
    return NEXT(inotify_rm_watch)(fd, number);
}

}  // namespace subdevsim::preload
