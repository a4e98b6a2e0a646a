// The child of posix_spawn carries out its file actions without us. So paths are resolved when an
// action is added, and a node is opened then and held for the child to take over.
#include <pthread.h>
#include <spawn.h>

#include <cstdlib>

#include "tools/preload/overlay.hpp"
#include "tools/preload/path_calls.hpp"

namespace subdevsim::preload {
namespace {

using FileActions = posix_spawn_file_actions_t;

// It stays open until its actions are destroyed.
struct HeldFile {
    const FileActions* actions;
    int fd;
    HeldFile* next;
};
HeldFile* held_files;
pthread_mutex_t held_files_lock = PTHREAD_MUTEX_INITIALIZER;

// Above the numbers that other actions are likely to fill.
constexpr int first_held_fd = 200;

int hand_over(FileActions* actions, int number, const char* path, int flags) {
    const int opened = interposed_openat(AT_FDCWD, path, flags | O_CLOEXEC, 0);
    if (opened < 0) return errno;
    const auto fd = static_cast<int>(
        kernel(SYS_fcntl, opened, F_DUPFD_CLOEXEC, std::max(first_held_fd, number + 1)));
    close_quietly(opened);
    if (fd < 0) return errno;
    auto* held = static_cast<HeldFile*>(malloc(sizeof(HeldFile)));
    const int error = held ? posix_spawn_file_actions_adddup2(actions, fd, number) : ENOMEM;
    if (error) {
        free(held);
        close_quietly(fd);
        return error;
    }
    pthread_mutex_lock(&held_files_lock);
    *held = {actions, fd, held_files};
    held_files = held;
    pthread_mutex_unlock(&held_files_lock);
    return 0;
}

}  // namespace

INTERPOSE(int, posix_spawn_file_actions_addopen,
          (FileActions * actions, int number, const char* path, int flags, mode_t mode)) {
    Path real;
    const bool leads_here = resolve(AT_FDCWD, path, !(flags & O_NOFOLLOW), real);
    if (leads_here && is_in_tree(real.view()) && (exists(real.c_str()) || flags & O_CREAT))
        return hand_over(actions, number, path, flags);
    return NEXT(posix_spawn_file_actions_addopen)(actions, number, leads_here ? real.c_str() : path,
                                                  flags, mode);
}

INTERPOSE(int, posix_spawn_file_actions_addchdir_np, (FileActions * actions, const char* path)) {
    Path real;
    return NEXT(posix_spawn_file_actions_addchdir_np)(
        actions, resolve(AT_FDCWD, path, true, real) ? real.c_str() : path);
}

INTERPOSE(int, posix_spawn_file_actions_destroy, (FileActions * actions)) {
    if (held_files) {
        pthread_mutex_lock(&held_files_lock);
        for (HeldFile** link = &held_files; HeldFile* held = *link;) {
            if (held->actions != actions) {
                link = &held->next;
                continue;
            }
            *link = held->next;
            close_quietly(held->fd);
            free(held);
        }
        pthread_mutex_unlock(&held_files_lock);
    }
    return NEXT(posix_spawn_file_actions_destroy)(actions);
}

}  // namespace subdevsim::preload
