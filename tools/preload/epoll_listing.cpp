#include "tools/preload/epoll_listing.hpp"

#include <dirent.h>

#include <charconv>
#include <iterator>

#include "tools/preload/caller.hpp"
#include "tools/preload/epoll.hpp"
#include "tools/preload/path.hpp"
#include "tools/preload/proc_lines.hpp"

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
    if (!for_each_line(folder, path, [&](std::string_view line) { add(data_of_entry(line)); }))
        state_ = wire::Listing::unavailable;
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
