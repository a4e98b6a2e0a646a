#pragma once

#include <fcntl.h>

#include <cstring>
#include <string_view>

#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {

// Visits each line of a file in /proc, with no heap. A NUL follows the line, in place of its end.
// Returns false if the file cannot be opened.
template <class Visit>
bool for_each_line(int folder, const char* path, Visit visit) {
    const auto file = static_cast<int>(kernel(SYS_openat, folder, path, O_RDONLY | O_CLOEXEC));
    if (file < 0) return false;
    char text[1024];
    size_t kept = 0;
    for (long size = 0; (size = kernel(SYS_read, file, text + kept, sizeof text - kept)) > 0;) {
        char* line = text;
        kept += static_cast<size_t>(size);
        while (auto* end = static_cast<char*>(std::memchr(line, '\n', kept))) {
            *end = '\0';
            visit(std::string_view(line, end));
            kept -= static_cast<size_t>(end + 1 - line);
            line = end + 1;
        }
        std::memmove(text, line, kept);
    }
    close_quietly(file);
    return true;
}

}  // namespace subdevsim::preload
