#include "drivers/scene/footage/reading.hpp"

#include <sys/stat.h>

namespace subdevsim {
namespace {

struct StreamCursor {
    int fd;
    Abandoned abandoned;
    off_t offset = 0;
};

ssize_t read_at_cursor(void* cookie, char* bytes, size_t length) {
    auto& cursor = *static_cast<StreamCursor*>(cookie);
    if (cursor.abandoned && cursor.abandoned()) return 0;
    const ssize_t got = pread(cursor.fd, bytes, length, cursor.offset);
    if (got > 0) cursor.offset += got;
    return got;
}

int delete_cursor(void* cookie) {
    delete static_cast<StreamCursor*>(cookie);
    return 0;
}

}  // namespace

void reject_with_errno() {
    reject("{}", std::generic_category().message(errno));
}

u64 file_length(const FootageFile& file) {
    struct stat status{};
    if (fstat(file.fd.get(), &status) < 0) reject_with_errno();
    return static_cast<u64>(status.st_size);
}

size_t read_bytes(const FootageFile& file, u64 offset, std::span<u8> bytes) {
    size_t done = 0;
    while (done < bytes.size()) {
        const ssize_t got = pread(file.fd.get(), bytes.data() + done, bytes.size() - done,
                                  static_cast<off_t>(offset + done));
        if (got == 0) break;
        if (got > 0)
            done += static_cast<size_t>(got);
        else if (errno != EINTR)
            reject_with_errno();
    }
    return done;
}

std::string read_text(const FootageFile& file, u64 offset, size_t length) {
    std::string text(length, '\0');
    text.resize(read_bytes(file, offset, {reinterpret_cast<u8*>(text.data()), length}));
    return text;
}

FileStream open_stream(const FootageFile& file, const Abandoned& abandoned) {
    auto* cursor = new StreamCursor{file.fd.get(), abandoned};
    FILE* stream = fopencookie(cursor, "r", {read_at_cursor, nullptr, nullptr, delete_cursor});
    if (stream) return {stream, fclose};
    delete cursor;
    throw std::bad_alloc();
}

}  // namespace subdevsim
