// Prints the name of a video node's driver.
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <sys/ioctl.h>

int main(int argc, char** argv) {
    if (argc != 2) return 2;
    struct v4l2_capability capability;
    const int fd = open(argv[1], O_RDWR);
    if (fd < 0 || ioctl(fd, VIDIOC_QUERYCAP, &capability) != 0) {
        perror(argv[1]);
        return 1;
    }
    puts((const char*)capability.driver);
    return 0;
}
