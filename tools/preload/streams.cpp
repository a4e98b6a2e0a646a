// stdio. glibc reads, writes and closes a stream's descriptor through a table of functions, and not
// through the symbols that we stand in for. So we take those places in the table. Streams then stay
// glibc's own, which keeps fileno, freopen, wide characters and C++'s cin working.
#include "tools/preload/streams.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <span>

#include "tools/preload/checked_copy.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/locks.hpp"
#include "tools/preload/overlay.hpp"
#include "tools/preload/transfers.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(FILE*, fopen, (const char* path, const char* mode));
DECLARE_INTERPOSED(int, dup3, (int fd, int number, int flags));

namespace {

ssize_t (*libc_stream_read)(FILE*, void*, ssize_t);
ssize_t (*libc_stream_write)(FILE*, const void*, ssize_t);
int (*libc_stream_close)(FILE*);

ssize_t stream_read(FILE* stream, void* buffer, ssize_t size) {
    if (!is_node(stream->_fileno)) return libc_stream_read(stream, buffer, size);
    return interposed_read(stream->_fileno, buffer, static_cast<size_t>(size));
}

ssize_t stream_write(FILE* stream, const void* buffer, ssize_t size) {
    if (!is_node(stream->_fileno)) return libc_stream_write(stream, buffer, size);
    const ssize_t written = interposed_write(stream->_fileno, buffer, static_cast<size_t>(size));
    if (written < 0) stream->_flags |= _IO_ERR_SEEN;
    return std::max<ssize_t>(written, 0);
}

int stream_close(FILE* stream) {
    before_close(stream->_fileno);
    return libc_stream_close(stream);
}

// Whether the tables are read-only depends on how glibc was linked.
void overwrite_entry(void*& entry, void* function) {
    if (checked_copy(static_cast<void*>(&entry), static_cast<void*>(&function), sizeof entry) ||
        errno != EFAULT)
        return;
    const auto page_size = static_cast<u64>(getpagesize());
    const u64 page = reinterpret_cast<u64>(&entry) & ~(page_size - 1);
    if (kernel(SYS_mprotect, page, page_size, PROT_READ | PROT_WRITE) != 0) return;
    entry = function;
    kernel(SYS_mprotect, page, page_size, PROT_READ);
}

template <class Function>
void replace_in_tables(const char* name, Function*& original, Function* replacement) {
    constexpr size_t table_size = 21;
    void* symbol = dlsym(RTLD_NEXT, name);
    original = reinterpret_cast<Function*>(symbol);
    for (const char* table_name : {"_IO_file_jumps", "_IO_wfile_jumps"}) {
        auto* table = static_cast<void**>(dlsym(RTLD_NEXT, table_name));
        if (!table || !symbol) continue;
        for (void*& entry : std::span(table, table_size))
            if (entry == symbol) overwrite_entry(entry, reinterpret_cast<void*>(replacement));
    }
}

// The shell may have redirected one of these.
[[gnu::constructor]] void look_at_standard_streams() {
    for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (is_node(fd)) serve_streams();
}

bool mode_fits(const char* mode, int access_mode) {
    if (access_mode != O_RDONLY && access_mode != O_WRONLY) return true;
    return !strchr(mode, '+') && (*mode == 'r') == (access_mode == O_RDONLY);
}

bool needs_our_fopen(const char* path) {
    const KeepErrno keep;
    Path real;
    return resolve(AT_FDCWD, path, true, real) || through_root(path, true, real) != path ||
           identify_link(AT_FDCWD, path);
}

}  // namespace

void serve_streams() {
    static std::atomic<bool> is_done;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (is_done) return;
    const KeepErrno keep;
    // A handler that met a node now would wait for its own thread.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    pthread_once(&once, [] {
        replace_in_tables("_IO_file_read", libc_stream_read, stream_read);
        replace_in_tables("_IO_file_write", libc_stream_write, stream_write);
        replace_in_tables("_IO_file_close", libc_stream_close, stream_close);
    });
    is_done = true;
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

INTERPOSE(FILE*, fdopen, (int fd, const char* mode)) {
    const auto file = is_node(fd) ? identify(fd) : std::nullopt;
    if (file) serve_streams();
    if (!file || mode_fits(mode, file->access_mode)) return NEXT(fdopen)(fd, mode);
    errno = EINVAL;
    return nullptr;
}

// libc sets the stream up on a file that it can open, and ours then takes that one's number.
INTERPOSE(FILE*, freopen, (const char* path, const char* mode, FILE* stream)) {
    Path own_link;
    if (!path && is_node(stream->_fileno))
        path = ((own_link += "/proc/thread-self/fd/") += static_cast<u64>(stream->_fileno)).c_str();
    before_close(stream->_fileno);
    if (!path || !needs_our_fopen(path)) return NEXT(freopen)(path, mode, stream);

    FILE* opened = interposed_fopen(path, mode);
    if (!opened) {
        const KeepErrno keep;
        return NEXT(freopen)("", mode, stream);  // a failure closes the stream too
    }
    const char access[] = {*mode, strchr(mode, '+') ? '+' : '\0', '\0'};
    FILE* result = NEXT(freopen)("/dev/null", access, stream);
    const KeepErrno keep;
    if (result) interposed_dup3(fileno(opened), fileno(result), strchr(mode, 'e') ? O_CLOEXEC : 0);
    fclose(opened);
    return result;
}
INTERPOSE_ALIAS(freopen64, freopen);

}  // namespace subdevsim::preload
