// What a folder lists. A file system has no positions to spare for our entries, so a shared folder
// is listed in the order of its names' hashes, as sysfs does. The last hash is the open file's
// position, which thus survives dup and fork, and entries that come and go.
#include "tools/preload/entries.hpp"

#include <dirent.h>
#include <sys/mman.h>

#include "tools/preload/overlay.hpp"
#include "tools/preload/path_calls.hpp"

namespace subdevsim::preload {
namespace {

off_t position_after(std::string_view name) {
    if (name == "." || name == "..") return static_cast<off_t>(name.size());
    u32 hash = 2166136261;
    for (const char letter : name) hash = (hash ^ static_cast<u8>(letter)) * 16777619;
    return 3 + hash % (INT_MAX - 3);
}

template <class Visit>
void for_each_entry(char* entries, long size, Visit visit) {
    for (long at = 0; at < size;) {
        auto& entry = *reinterpret_cast<dirent*>(entries + at);
        at += entry.d_reclen;
        visit(entry);
    }
}

// Reads on to the folder's end. Returns false if that fails.
template <class Visit>
bool for_each_entry(int folder, Visit visit) {
    alignas(dirent) char entries[2048];
    long size = 0;
    while ((size = kernel(SYS_getdents64, folder, entries, sizeof entries)) > 0)
        for_each_entry(entries, size, visit);
    return size == 0;
}

void show_entry(dirent& entry, std::string_view folder) {
    entry.d_ino = shown_inode(entry.d_ino);
    if (entry.d_type == DT_REG && folder.starts_with("/dev")) entry.d_type = DT_CHR;
}

// The entries that lie beyond a position. They are kept in a mapping, as we may not use the heap.
class LaterEntries {
public:
    explicit LaterEntries(off_t position) : position_(position) {}
    LaterEntries(const LaterEntries&) = delete;
    LaterEntries& operator=(const LaterEntries&) = delete;
    ~LaterEntries() {
        if (entries_) kernel(SYS_munmap, entries_, capacity_ * sizeof(dirent));
    }

    bool wants(const dirent& entry) const { return position_after(entry.d_name) > position_; }
    bool is_complete() const { return is_complete_; }

    void add(const dirent& entry) {
        if (count_ == capacity_ && !grow()) return;
        std::memcpy(&entries_[count_], &entry, entry.d_reclen);
        entries_[count_++].d_off = position_after(entry.d_name);
    }

    // Hands out as many as fit, and moves the folder's position past them.
    ssize_t hand_out(int folder, char* buffer, size_t capacity) {
        std::sort(entries_, entries_ + count_,
                  [](const dirent& one, const dirent& other) { return one.d_off < other.d_off; });
        size_t fitting = 0;
        for (size_t size = 0; fitting < count_ && (size += entries_[fitting].d_reclen) <= capacity;)
            ++fitting;
        // Names with one hash go together, or the later ones would be lost.
        while (fitting > 0 && fitting < count_ &&
               entries_[fitting].d_off == entries_[fitting - 1].d_off)
            --fitting;
        char* end = buffer;
        for (const dirent& entry : std::span(entries_, fitting)) {
            end = static_cast<char*>(mempcpy(end, &entry, entry.d_reclen));
            position_ = entry.d_off;
        }
        kernel(SYS_lseek, folder, position_, SEEK_SET);
        return fitting == 0 && count_ > 0 ? fail(EINVAL) : end - buffer;
    }

private:
    bool grow() {
        const size_t larger = std::max<size_t>(256, 2 * capacity_);
        const long address =
            entries_ ? kernel(SYS_mremap, entries_, capacity_ * sizeof(dirent),
                              larger * sizeof(dirent), MREMAP_MAYMOVE)
                     : kernel(SYS_mmap, 0, larger * sizeof(dirent), PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (address == -1) return is_complete_ = false;
        entries_ = reinterpret_cast<dirent*>(address);
        capacity_ = larger;
        return true;
    }

    off_t position_;
    dirent* entries_ = nullptr;
    size_t count_ = 0;
    size_t capacity_ = 0;
    bool is_complete_ = true;
};

void add_our_entries(std::string_view folder, LaterEntries& later) {
    const KeepErrno keep;
    Path path;
    (path += tree_root()) += folder;
    const auto ours = static_cast<int>(
        kernel(SYS_openat, AT_FDCWD, path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    for_each_entry(ours, [&](dirent& entry) {
        if (!later.wants(entry)) return;
        path.assign(folder);
        (path += "/") += entry.d_name;
        if (is_shared(path.view()) ? exists(path.c_str()) : !claims(folder, entry.d_name)) return;
        show_entry(entry, folder);
        later.add(entry);
    });
    close_quietly(ours);
}

ssize_t read_shared_entries(int fd, std::string_view folder, char* buffer, size_t capacity) {
    const off_t position = kernel(SYS_lseek, fd, 0, SEEK_CUR);
    if (position < 0 || kernel(SYS_lseek, fd, 0, SEEK_SET) < 0) return -1;
    LaterEntries later(position);
    const bool has_read = for_each_entry(fd, [&](const dirent& entry) {
        const KeepErrno keep;
        if (later.wants(entry) && !claims(folder, entry.d_name)) later.add(entry);
    });
    add_our_entries(folder, later);
    if (has_read && later.is_complete() && is_plausible(buffer))
        return later.hand_out(fd, buffer, capacity);
    kernel(SYS_lseek, fd, position, SEEK_SET);
    return is_plausible(buffer) ? -1 : fail(EFAULT);
}

}  // namespace

ssize_t read_entries(int folder, void* buffer, size_t capacity) {
    auto* entries = static_cast<char*>(buffer);
    struct stat status{};
    if (kernel(SYS_fstat, folder, &status) != 0) return -1;
    const std::string_view shared = shared_folder_with(status.st_dev, status.st_ino);
    if (!shared.empty()) {
        note_near_tree();
        return read_shared_entries(folder, shared, entries, capacity);
    }
    const long size = kernel(SYS_getdents64, folder, entries, std::min<size_t>(capacity, INT_MAX));
    Path real;
    if (has_tree_mark(status.st_mode) && find_in_tree(folder, real))
        for_each_entry(entries, size,
                       [&](dirent& entry) { show_entry(entry, client_view(real.view())); });
    return size;
}

ssize_t read_old_entries(int folder, void* buffer, unsigned capacity) {
    const ssize_t size = interposed_getdents64(folder, buffer, capacity);
    for_each_entry(static_cast<char*>(buffer), size, [](dirent& entry) {
        auto* bytes = reinterpret_cast<u8*>(&entry);
        std::rotate(bytes + offsetof(dirent, d_type), bytes + offsetof(dirent, d_name),
                    bytes + entry.d_reclen);
    });
    return size;
}

INTERPOSE(ssize_t, getdents64, (int folder, void* buffer, size_t capacity)) {
    return tree_root().empty() ? NEXT(getdents64)(folder, buffer, capacity)
                               : read_entries(folder, buffer, capacity);
}

INTERPOSE(ssize_t, getdirentries, (int folder, char* buffer, size_t capacity, off_t* start)) {
    const off_t position = kernel(SYS_lseek, folder, 0, SEEK_CUR);
    const ssize_t size = interposed_getdents64(folder, buffer, capacity);
    if (size >= 0) *start = position;
    return size;
}
INTERPOSE_ALIAS(getdirentries64, getdirentries);

}  // namespace subdevsim::preload
