// An arm64 program for the tests of `run --sysroot`: `starter WAY` runs `uname -m` in that way.
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/sched.h>
#include <sched.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

constexpr char path[] = "/usr/bin/uname";
char name[] = "uname";
char option[] = "-m";
char* const words[] = {name, option, nullptr};
char* const no_variables[] = {nullptr};

int spawn_and_wait(decltype(posix_spawn) spawn, const char* program) {
    pid_t child = 0;
    int status = 1;
    if (spawn(&child, "/usr/bin/none", nullptr, nullptr, words, environ) == 0) return 1;
    if (spawn(&child, program, nullptr, nullptr, words, environ) == 0) waitpid(child, &status, 0);
    return status != 0;
}

// The first pipe can end only if the second shell has not inherited it.
int copy_through_pipes() {
    FILE* first = popen("read line; echo $line; cat; exit 3", "w");
    FILE* second = popen("cat", "w");
    FILE* source = popen("uname -m", "r");
    char line[32] = "";
    if (!first || !second || !source || !fgets(line, sizeof line, source)) return 1;
    fputs(line, first);
    return pclose(first) != 3 << 8 || pclose(second) != 0 || pclose(source) != 0;
}

// A new user namespace maps no user.
int exec_isolated() {
    return execlp("sh", "sh", "-c", "test -z \"$(cat /proc/self/uid_map)\" && uname -m", nullptr);
}

int clone_isolated() {
    int child = -1;
    clone_args wanted{};
    wanted.flags = CLONE_PIDFD | CLONE_NEWUSER | CLONE_NEWNET;
    wanted.pidfd = reinterpret_cast<__u64>(&child);
    wanted.exit_signal = SIGCHLD;
    if (syscall(SYS_clone3, &wanted, sizeof wanted) == 0) return exec_isolated();
    siginfo_t end{};
    return waitid(P_PIDFD, child, &end, WEXITED) != 0 || end.si_status != 0;
}

int sync_dma_buf() {
    const int memory = memfd_create("buffer", MFD_ALLOW_SEALING);
    fcntl(memory, F_ADD_SEALS, F_SEAL_SHRINK);
    dma_buf_sync sync{DMA_BUF_SYNC_READ};
    return ioctl(memory, DMA_BUF_IOCTL_SYNC, &sync) != 0;
}

}  // namespace

int main(int argc, char** argv) {
    const auto is = [&](const char* way) { return argc == 2 && std::strcmp(argv[1], way) == 0; };
    if (is("execl")) execl(path, name, option, nullptr);
    if (is("execle")) execle(path, name, option, nullptr, no_variables);
    if (is("execlp")) execlp(name, name, option, nullptr);
    if (is("execv")) execv(path, words);
    if (is("execve")) execve(path, words, no_variables);
    if (is("execvp")) execvp(name, words);
    if (is("execvpe")) execvpe(name, words, no_variables);
    if (is("fexecve")) fexecve(open(path, O_RDONLY | O_CLOEXEC), words, environ);
    if (is("execveat")) execveat(open("/usr/bin", O_PATH), name, words, environ, 0);
    if (is("self")) execl("/proc/self/exe", "starter", "execv", nullptr);
    if (is("posix_spawn")) return spawn_and_wait(posix_spawn, path);
    if (is("posix_spawnp")) return spawn_and_wait(posix_spawnp, name);
    if (is("system")) return !system(nullptr) || system("uname -m; exit 3") != 3 << 8;
    if (is("popen")) return copy_through_pipes();
    if (is("unshare") && unshare(CLONE_NEWUSER | CLONE_NEWNET) == 0) return exec_isolated();
    if (is("clone3")) return clone_isolated();
    if (is("sync")) return sync_dma_buf();
    return 1;
}
