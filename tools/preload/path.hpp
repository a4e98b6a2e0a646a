#pragma once

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <climits>
#include <cstring>
#include <string_view>

#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {

// A string that needs no heap: we run in signal handlers, and inside other people's malloc.
class Path {
public:
    Path() { text_[0] = '\0'; }

    const char* c_str() const { return text_; }
    std::string_view view() const { return {text_, size_}; }
    bool overflowed() const { return overflowed_; }

    Path& operator+=(std::string_view more) {
        if (more.size() >= sizeof text_ - size_) {
            overflowed_ = true;
            return *this;
        }
        std::memmove(text_ + size_, more.data(), more.size());
        truncate(size_ + more.size());
        return *this;
    }

    Path& operator+=(u64 number) {
        if (number >= 10) *this += number / 10;
        return *this += std::string_view(&"0123456789"[number % 10], 1);
    }

    void truncate(size_t size) { text_[size_ = size] = '\0'; }
    void assign(std::string_view text) {
        size_ = 0;
        *this += text;
    }
    // Returns false, and leaves the string empty, if `path` is no symbolic link.
    bool read_link(int folder, const char* path) {
        const long size = kernel(SYS_readlinkat, folder, path, text_, sizeof text_);
        const bool fits = size > 0 && size < long{sizeof text_};
        truncate(fits ? static_cast<size_t>(size) : 0);
        return fits;
    }

private:
    char text_[1024];  // longer paths are not ours, and small thread stacks matter more
    size_t size_ = 0;
    bool overflowed_ = false;
};

// Unlike substr, this does not need the C++ runtime to throw from.
inline std::string_view after(std::string_view text, size_t count) {
    text.remove_prefix(count);
    return text;
}

inline std::string_view take_component(std::string_view& rest) {
    while (rest.starts_with('/')) rest.remove_prefix(1);
    const std::string_view component(rest.begin(), std::ranges::find(rest, '/'));
    rest.remove_prefix(component.size());
    return component;
}

inline bool is_numbered(std::string_view name, std::string_view prefix) {
    return name.starts_with(prefix) && name.size() > prefix.size() &&
           name.find_first_not_of("0123456789", prefix.size()) == std::string_view::npos;
}

// A symbolic link counts, wherever it leads.
inline bool exists(const char* path) {
    struct stat status{};
    return kernel(SYS_newfstatat, AT_FDCWD, path, &status, AT_SYMLINK_NOFOLLOW) == 0;
}

// A bad path pointer is the kernel's to refuse. Checking each one would cost a system call, so
// only addresses that no mapping can have are caught.
inline bool is_plausible(const char* pointer) {
    const auto address = reinterpret_cast<std::intptr_t>(pointer);
    return address >= 0x1000;
}

}  // namespace subdevsim::preload
