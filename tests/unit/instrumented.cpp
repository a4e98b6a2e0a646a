// `run` beside other things that intercept calls: AddressSanitizer, and a user's own LD_PRELOAD.
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"

namespace subdevsim::test {

namespace {

// Captures a frame. With an argument, it then reads freed memory.
constexpr char capturing_source[] = R"(
    #include <fcntl.h>
    #include <linux/videodev2.h>
    #include <poll.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <sys/ioctl.h>
    #include <sys/mman.h>
    #include <sys/stat.h>
    #define MUST(condition) if (!(condition)) { perror(#condition); return 3; }

    int main(int argc, char**) {
        struct stat status;
        MUST(stat("/dev/video0", &status) == 0 && S_ISCHR(status.st_mode));
        char* path = realpath("/sys/class/video4linux/video0/name", nullptr);
        MUST(path);
        FILE* name = fopen(path, "r");
        MUST(name && fgetc(name) == 'C' && fclose(name) == 0);
        free(path);

        const int fd = open("/dev/video0", O_RDWR);
        MUST(fstat(fd, &status) == 0 && S_ISCHR(status.st_mode));
        v4l2_requestbuffers request{1, V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_MEMORY_MMAP};
        MUST(ioctl(fd, VIDIOC_REQBUFS, &request) == 0);
        v4l2_buffer buffer{0, request.type};
        buffer.memory = request.memory;
        MUST(ioctl(fd, VIDIOC_QBUF, &buffer) == 0);
        MUST(mmap(nullptr, buffer.length, PROT_READ, MAP_SHARED, fd, buffer.m.offset) != MAP_FAILED);
        MUST(ioctl(fd, VIDIOC_STREAMON, &request.type) == 0);
        pollfd ready{fd, POLLIN, 0};
        MUST(poll(&ready, 1, -1) == 1 && ioctl(fd, VIDIOC_DQBUF, &buffer) == 0);
        printf("%u bytes\n", buffer.bytesused);
        return argc > 1 ? *path : 0;
    })";

constexpr char spying_source[] = R"(
    #include <dlfcn.h>
    #include <stdio.h>

    extern "C" int open(const char* path, int flags, int mode) {
        fprintf(stderr, "open %s\n", path);
        return ((decltype(&open))dlsym(RTLD_NEXT, "open"))(path, flags, mode);
    }

    extern "C" int ioctl(int fd, unsigned long request, void* argument) {
        const int result = ((decltype(&ioctl))dlsym(RTLD_NEXT, "ioctl"))(fd, request, argument);
        fprintf(stderr, "ioctl %lu = %d\n", request & 0xff, result);
        return result;
    })";

// GCC's ThreadSanitizer does this. It is not used itself, as it fails on some kernels' layouts.
constexpr char old_status_source[] = R"(
    #include <dlfcn.h>

    extern "C" int fstat(int fd, void* status) {
        return ((int (*)(int, int, void*))dlsym(RTLD_NEXT, "__fxstat"))(0, fd, status);
    })";

constexpr char captured_size[] = "3138564 bytes\n";

std::string compile_snippet(const TempFolder& folder, const std::string& name, const char* source,
                            const Words& flags = {}) {
    output_of(Words{TEST_COMPILER, folder.write(name + ".cpp", source), "-o", folder / name} +
              flags);
    return folder / name;
}

}  // namespace

TEST_CASE("A program built with AddressSanitizer works under `run`", "[run][instrumented][tools]") {
    const TempFolder folder;
    Words flags{"-fsanitize=address"};
    SECTION("with the compiler's usual runtime") {}
#ifndef __clang__
    SECTION("with the static runtime") {
        flags.push_back("-static-libasan");
    }
#endif
    const std::string program = compile_snippet(folder, "capture", capturing_source, flags);

    const Outcome clean = cli({"run", "--", program});
    CHECK(clean.status == 0);
    CHECK(clean.out == captured_size);
    CHECK(clean.err.empty());

    const Outcome faulty = cli({"run", "--", program, "misbehave"}, {{"ASAN_OPTIONS=exitcode=42"}});
    CHECK(faulty.status == 42);
    CHECK_THAT(faulty.err, Has("heap-use-after-free"));
}

TEST_CASE("A user's own LD_PRELOAD may build one call on another", "[run][instrumented]") {
    const TempFolder folder;
    const std::string program = compile_snippet(folder, "capture", capturing_source);
    const std::string library =
        compile_snippet(folder, "old.so", old_status_source, {"-shared", "-fPIC"});
    const Outcome outcome =
        cli({"run", "--", "sh", "-c", R"(LD_PRELOAD=$0:$LD_PRELOAD exec "$1")", library, program});
    CHECK(outcome.status == 0);
    CHECK(outcome.out == captured_size);
}

TEST_CASE("A user's own LD_PRELOAD sees the calls under `run`", "[run][instrumented]") {
    const TempFolder folder;
    const std::string program = compile_snippet(folder, "capture", capturing_source);
    const std::string spy = compile_snippet(folder, "spy.so", spying_source, {"-shared", "-fPIC"});

    const Outcome around = cli({"run", "--", program}, {{"LD_PRELOAD=" + spy}});
    const Outcome inside =
        cli({"run", "--", "sh", "-c", R"(LD_PRELOAD="$0:$LD_PRELOAD" exec "$1")", spy, program});
    for (const Outcome& outcome : {around, inside}) {
        CHECK(outcome.status == 0);
        CHECK(outcome.out == captured_size);
    }

    const Words calls{"open /dev/video0", "ioctl 8 = 0", "ioctl 15 = 0", "ioctl 18 = 0",
                      "ioctl 17 = 0"};
    CHECK(lines_of(inside.err) == calls);
    // Here the spy is in the daemon too, and reports its calls as well.
    for (const std::string& call : calls) CHECK_THAT(around.err, Has(call));
}

}  // namespace subdevsim::test
