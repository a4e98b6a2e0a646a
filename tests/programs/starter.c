// `starter WAY FOLDER NAME ARGUMENT` starts a program in that way, with FOLDER as $PATH.
#define _GNU_SOURCE
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define IS(way) (strcmp(argv[1], way) == 0)

int main(int argc, char** argv) {
    char* path;
    char* line;
    char** words = argv + 3;
    const char* name = words[0];
    if (argc != 5 || asprintf(&path, "%s/%s", argv[2], name) < 0 ||
        asprintf(&line, "%s %s", path, words[1]) < 0)
        return 2;
    setenv("PATH", argv[2], 1);

    pid_t child = 0;
    if (IS("execl")) execl(path, name, words[1], NULL);
    if (IS("execle")) execle(path, name, words[1], NULL, environ);
    if (IS("execlp")) execlp(name, name, words[1], NULL);
    if (IS("execv")) execv(path, words);
    if (IS("execve")) execve(path, words, environ);
    if (IS("execvp")) execvp(name, words);
    if (IS("execvpe")) execvpe(name, words, environ);
    if (IS("fexecve")) fexecve(open(path, O_RDONLY), words, environ);
    if (IS("execveat")) execveat(open(argv[2], O_PATH), name, words, environ, 0);
    if (IS("SYS_execve")) syscall(SYS_execve, path, words, environ);
    if (IS("SYS_execveat")) syscall(SYS_execveat, AT_FDCWD, path, words, environ, 0);
    if (IS("posix_spawn")) posix_spawn(&child, path, NULL, NULL, words, environ);
    if (IS("posix_spawnp")) posix_spawnp(&child, name, NULL, NULL, words, environ);
    if (IS("vfork") && (child = vfork()) == 0) _exit(execv(path, words));
    if (IS("cleared-system") || IS("cleared-popen")) clearenv();
    if (IS("system") || IS("cleared-system")) return system(line) != 0;
    if (IS("popen") || IS("cleared-popen")) return pclose(popen(line, "w")) != 0;

    int status = 1;
    return child <= 0 || waitpid(child, &status, 0) < 0 || status != 0;
}
