// A client for the tests to link statically.
//   capture NODE   writes three frames to standard output, taken by MMAP with epoll
//   capture        prints "watching", and then each change of /dev/video0, until it is back
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define MUST(condition) ((condition) ? (void)0 : (perror(#condition), exit(1)))

enum { buffer_count = 2, frame_count = 3, cookie = 0x5eed };

static void capture(const char* path) {
    const int fd = open(path, O_RDWR | O_NONBLOCK);
    MUST(fd >= 0);
    struct v4l2_requestbuffers request = {buffer_count, V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                          V4L2_MEMORY_MMAP};
    MUST(ioctl(fd, VIDIOC_REQBUFS, &request) == 0);
    struct v4l2_buffer buffer = {.type = request.type, .memory = request.memory};
    void* memory[buffer_count];
    for (unsigned i = 0; i < buffer_count; ++i) {
        buffer.index = i;
        MUST(ioctl(fd, VIDIOC_QBUF, &buffer) == 0);
        memory[i] = mmap(NULL, buffer.length, PROT_READ, MAP_SHARED, fd, buffer.m.offset);
        MUST(memory[i] != MAP_FAILED);
    }
    MUST(ioctl(fd, VIDIOC_STREAMON, &request.type) == 0);

    const int set = epoll_create1(0);
    struct epoll_event event = {EPOLLIN, {.u64 = cookie}};
    MUST(epoll_ctl(set, EPOLL_CTL_ADD, fd, &event) == 0);
    for (int i = 0; i < frame_count; ++i) {
        memset(&event, 0, sizeof event);
        MUST(epoll_wait(set, &event, 1, -1) == 1);
        MUST(event.events == EPOLLIN && event.data.u64 == cookie);
        MUST(ioctl(fd, VIDIOC_DQBUF, &buffer) == 0);
        MUST(fwrite(memory[buffer.index], buffer.bytesused, 1, stdout) == 1);
        MUST(ioctl(fd, VIDIOC_QBUF, &buffer) == 0);
    }
}

static void await(int watcher, unsigned mask) {
    _Alignas(struct inotify_event) char events[4096];
    for (;;) {
        const ssize_t size = read(watcher, events, sizeof events);
        MUST(size > 0);
        for (const char* at = events; at < events + size;) {
            const struct inotify_event* event = (const struct inotify_event*)at;
            if (event->mask == mask && strcmp(event->name, "video0") == 0) return;
            at += sizeof *event + event->len;
        }
    }
}

static void print_driver(int fd) {
    struct v4l2_capability capability;
    if (ioctl(fd, VIDIOC_QUERYCAP, &capability) == 0)
        printf("%s\n", capability.driver);
    else
        printf("%m\n");
}

static void watch(void) {
    setlinebuf(stdout);
    const int watcher = inotify_init();
    MUST(inotify_add_watch(watcher, "/dev", IN_CREATE | IN_DELETE) >= 0);
    const int old = open("/dev/video0", O_RDWR);
    MUST(old >= 0);
    puts("watching");
    await(watcher, IN_DELETE);
    print_driver(old);
    MUST(access("/dev/video0", F_OK) != 0 && close(old) == 0);
    puts("gone");
    await(watcher, IN_CREATE);
    print_driver(open("/dev/video0", O_RDWR));
}

int main(int argc, char** argv) {
    if (argc > 1)
        capture(argv[1]);
    else
        watch();
}
