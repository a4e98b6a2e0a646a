#include "tools/preload/epoll_listing.hpp"

#include <dirent.h>

#include <charconv>
#include <iterator>

#include "tools/preload/caller.hpp"
#include "tools/preload/epoll.hpp"
#include "tools/preload/path.hpp"

namespace subdevsim::preload {
namespace {

// An entry's line reads "tfd: 5 events: 19 data: d5b5de0123456789 pos:0 ino:2f sdev:9".
u64 data_of_entry(std::string_view line) {
    constexpr std::string_view label = " data: ";
    const size_t start = line.find(label);
    u64 data = 0;
    if (line.starts_with("tfd:") && start != std::string_view::npos)
        std::from_chars(line.data() + start + label.size(), line.data() + line.size(), data, 16);
    return data;
}

}  // namespace

EpollListing EpollListing::of_set(int set) {
    const KeepErrno keep;
    Path path;
    path += "/proc/thread-self/fdinfo/";
    path += static_cast<u64>(set);
    EpollListing listing;
    listing.read_fdinfo(AT_FDCWD, path.c_str());
    return listing;
}

EpollListing EpollListing::of_caller() {
    const KeepErrno keep;
    Path path;
    path += "/proc/";
    if (served_caller)
        path += static_cast<u64>(served_caller->process());
    else
        path += "thread-self";
    path += "/fdinfo";
    EpollListing listing;
    const auto folder =
        static_cast<int>(kernel(SYS_openat, AT_FDCWD, path.c_str(), O_RDONLY | O_CLOEXEC));
    if (folder < 0) listing.state_ = wire::Listing::unavailable;
    alignas(dirent64) char entries[512];
    for (long size = 0; (size = kernel(SYS_getdents64, folder, entries, sizeof entries)) > 0;) {
        for (long offset = 0; offset < size;) {
            const auto* entry = reinterpret_cast<const dirent64*>(entries + offset);
            listing.read_fdinfo(folder, entry->d_name);
            offset += entry->d_reclen;
        }
    }
    close_quietly(folder);
    return listing;
}

void EpollListing::read_fdinfo(int folder, const char* path) {
    const auto file = static_cast<int>(kernel(SYS_openat, folder, path, O_RDONLY | O_CLOEXEC));
    if (file < 0) state_ = wire::Listing::unavailable;
    char text[1024];
    size_t kept = 0;
    for (long size = 0; (size = kernel(SYS_read, file, text + kept, sizeof text - kept)) > 0;) {
        std::string_view rest(text, kept + static_cast<size_t>(size));
        for (size_t end = 0; (end = rest.find('\n')) != std::string_view::npos;) {
            add(data_of_entry({rest.data(), end}));
            rest.remove_prefix(end + 1);
        }
        kept = rest.size();
        std::memmove(text, rest.data(), kept);
    }
    close_quietly(file);
}

void EpollListing::add(u64 data) {
    if ((data & ~wire::epoll_id_mask) != flag_mark) return;
    if (count_ == std::size(ids_))
        state_ = wire::Listing::unavailable;
    else
        ids_[count_++] = data & wire::epoll_id_mask;
}

bool has_node_entries(int set) {
    return !EpollListing::of_set(set).empty();
}

}  // namespace subdevsim::preload
