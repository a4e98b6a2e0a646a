/* As a library, its constructor waits for a thread that calls libc, as LTTng's does. As a program,
   it loads the library that it is given. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef LIBRARY
static void* make_calls(void* unused) {
    const int on = 1;
    const int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    struct stat status;
    setsockopt(fd, SOL_SOCKET, SO_PASSCRED, &on, sizeof on);
    close(fd);
    puts(stat("/dev/video0", &status) == 0 ? "found" : "missing");
    return unused;
}

__attribute__((constructor)) static void wait_for_calls(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, make_calls, NULL);
    pthread_join(thread, NULL);
}
#else
int main(int count, char** arguments) {
    alarm(20);
    return count == 2 && dlopen(arguments[1], RTLD_NOW) ? 0 : 1;
}
#endif
