// system and popen. libc's own would start the host's shell, which does not see the root.
#include <fcntl.h>
#include <pthread.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdio>

#include "tools/preload/emulation.hpp"
#include "tools/preload/exec.hpp"
#include "tools/sysroot/bypass_note.hpp"

namespace subdevsim::preload {
namespace {

struct PipedShell {
    FILE* stream;
    pid_t pid;
    PipedShell* next;
};

pthread_mutex_t shells_mutex = PTHREAD_MUTEX_INITIALIZER;
PipedShell* piped_shells;
int waiting_callers;

class ShellsLock {
public:
    ShellsLock() { pthread_mutex_lock(&shells_mutex); }
    ShellsLock(const ShellsLock&) = delete;
    ShellsLock& operator=(const ShellsLock&) = delete;
    ~ShellsLock() { pthread_mutex_unlock(&shells_mutex); }
};

bool sees_root() {
    return is_arm64 && emulation();
}

// libc starts its shell past our posix_spawn.
void note_shell(const char* command) {
    const char* words[] = {command, nullptr};
    note_start("/bin/sh", words, environ, Launch::by_kernel);
}

int spawn_shell(pid_t& pid, const char* command, const posix_spawn_file_actions_t* actions,
                const posix_spawnattr_t* attributes) {
    const char* words[] = {"sh", "-c", "--", command, nullptr};
    return interposed_posix_spawn(&pid, "/bin/sh", actions, attributes,
                                  const_cast<char* const*>(words), environ);
}

int wait_for_shell(pid_t pid) {
    int status = 0;
    while (waitpid(pid, &status, 0) < 0)
        if (errno != EINTR) return -1;
    return status;
}

// While any thread waits in system(), the keyboard's signals are for the command alone.
class IgnoredKeyboard {
public:
    IgnoredKeyboard() {
        const ShellsLock lock;
        struct sigaction ignore{};
        ignore.sa_handler = SIG_IGN;
        if (waiting_callers++ == 0)
            for (Saved& saved : saved_) sigaction(saved.number, &ignore, &saved.action);
    }
    IgnoredKeyboard(const IgnoredKeyboard&) = delete;
    IgnoredKeyboard& operator=(const IgnoredKeyboard&) = delete;
    ~IgnoredKeyboard() {
        const ShellsLock lock;
        if (--waiting_callers == 0)
            for (const Saved& saved : saved_) sigaction(saved.number, &saved.action, nullptr);
    }

    static sigset_t not_ignored_before() {
        sigset_t signals;
        sigemptyset(&signals);
        for (const Saved& saved : saved_)
            if (saved.action.sa_handler != SIG_IGN) sigaddset(&signals, saved.number);
        return signals;
    }

private:
    struct Saved {
        int number;
        struct sigaction action;
    };
    static inline Saved saved_[] = {{SIGINT, {}}, {SIGQUIT, {}}};
};

int run_shell(const char* command) {
    const IgnoredKeyboard ignored;
    const sigset_t defaults = IgnoredKeyboard::not_ignored_before();
    sigset_t child_signal;
    sigset_t mask;
    sigemptyset(&child_signal);
    sigaddset(&child_signal, SIGCHLD);
    pthread_sigmask(SIG_BLOCK, &child_signal, &mask);

    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &mask);
    posix_spawnattr_setsigdefault(&attributes, &defaults);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    pid_t pid = 0;
    const int error = spawn_shell(pid, command, nullptr, &attributes);
    posix_spawnattr_destroy(&attributes);
    const int status = error ? W_EXITCODE(127, 0) : wait_for_shell(pid);
    pthread_sigmask(SIG_SETMASK, &mask, nullptr);
    return status;
}

// The shell gets `end` as its descriptor `number`, and none of the earlier shells' pipes.
int spawn_piped(PipedShell& shell, const char* command, int end, int number) {
    const ShellsLock lock;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const PipedShell* other = piped_shells; other; other = other->next)
        posix_spawn_file_actions_addclose(&actions, fileno(other->stream));
    posix_spawn_file_actions_adddup2(&actions, end, number);
    const int error = spawn_shell(shell.pid, command, &actions, nullptr);
    posix_spawn_file_actions_destroy(&actions);
    if (error) return error;
    shell.next = piped_shells;
    piped_shells = &shell;
    return 0;
}

// Returns the shell behind a stream, or 0 if it has none of ours.
pid_t take_piped_shell(const FILE* stream) {
    const ShellsLock lock;
    for (PipedShell** link = &piped_shells; *link; link = &(*link)->next) {
        PipedShell* shell = *link;
        if (shell->stream != stream) continue;
        const pid_t pid = shell->pid;
        *link = shell->next;
        free(shell);
        return pid;
    }
    return 0;
}

}  // namespace

INTERPOSE(int, system, (const char* command)) {
    if (!sees_root()) {
        note_shell(command);
        return NEXT(system)(command);
    }
    return command ? run_shell(command) : run_shell("exit 0") == 0;
}

INTERPOSE(FILE*, popen, (const char* command, const char* mode)) {
    const bool reads = strchr(mode, 'r') != nullptr;
    const bool is_valid = !mode[strspn(mode, "rwe")] && reads != (strchr(mode, 'w') != nullptr);
    if (!sees_root()) note_shell(command);
    if (!sees_root() || !is_valid) return NEXT(popen)(command, mode);

    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return nullptr;
    const int ours = ends[reads ? 0 : 1];
    const int theirs = ends[reads ? 1 : 0];
    auto* shell = static_cast<PipedShell*>(malloc(sizeof(PipedShell)));
    FILE* stream = shell ? fdopen(ours, reads ? "r" : "w") : nullptr;
    if (stream) shell->stream = stream;
    const int error =
        stream ? spawn_piped(*shell, command, theirs, reads ? STDOUT_FILENO : STDIN_FILENO)
               : ENOMEM;
    close_quietly(theirs);
    if (!error) {
        if (!strchr(mode, 'e')) kernel(SYS_fcntl, ours, F_SETFD, 0);
        return stream;
    }
    if (stream)
        fclose(stream);
    else
        close_quietly(ours);
    free(shell);
    errno = error;
    return nullptr;
}

INTERPOSE(int, pclose, (FILE * stream)) {
    const pid_t pid = sees_root() ? take_piped_shell(stream) : 0;
    if (pid == 0) return NEXT(pclose)(stream);
    fclose(stream);
    return wait_for_shell(pid);
}

}  // namespace subdevsim::preload
