// The calls on an open node other than ioctl: stdio, vectors, cancellation and vfork.
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>

#include <memory>

#include "tests/support/small_boards.hpp"
#include "tests/support/waiting.hpp"

namespace subdevsim::test {

namespace {

using Stream = std::unique_ptr<FILE, int (*)(FILE*)>;

int error_of_call(long result) {
    return result < 0 ? errno : 0;
}

std::vector<u8> frame_from(FILE* stream) {
    std::vector<u8> bytes(small_bars().size());
    bytes[0] = static_cast<u8>(getc(stream));
    bytes.resize(1 + fread(&bytes[1], 1, bytes.size() - 1, stream));
    return bytes;
}

size_t count_own_descriptors() {
    return static_cast<size_t>(std::distance(fs::directory_iterator("/proc/self/fd"), {}));
}

// Whether a thread that sleeps in `call` ends when it is cancelled.
bool ends_when_cancelled(std::function<void()> call) {
    const auto run = [](void* function) -> void* {
        (*static_cast<std::function<void()>*>(function))();
        return nullptr;
    };
    pthread_t thread{};
    REQUIRE(pthread_create(&thread, nullptr, run, &call) == 0);
    std::this_thread::sleep_for(50ms);
    pthread_cancel(thread);
    void* result = nullptr;
    const timespec limit{time(nullptr) + long_wait_ms / 1000, 0};
    return pthread_timedjoin_np(thread, &result, &limit) == 0 && result == PTHREAD_CANCELED;
}

// The child also puts another file under the node's number, and uses that.
bool queries_in_vfork_child(int fd, int other) {
    const pid_t child = vfork();  // NOLINT(bugprone-unsafe-functions)
    if (child == 0) {
        v4l2_capability capability{};
        _exit(ioctl(fd, VIDIOC_QUERYCAP, &capability) != 0 || dup2(other, fd) != fd ||
              write(fd, "", 1) != 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    return status == 0;
}

}  // namespace

TEST_CASE("stdio reads frames from a node", "[files]") {
    const Rig rig({small_board}, free_clock);
    const std::string path = rig.path("Capture");
    Stream stream(nullptr, fclose);
    SECTION("fopen") {
        stream.reset(fopen(path.c_str(), "re"));
    }
    SECTION("fdopen") {
        const int fd = open(path.c_str(), O_RDONLY | O_CLOEXEC);
        CHECK(fdopen(fd, "r+") == nullptr);
        stream.reset(fdopen(fd, "r"));
    }
    SECTION("freopen") {
        stream.reset(fopen("/dev/zero", "re"));
        const int number = fileno(stream.get());
        REQUIRE(freopen(path.c_str(), "we", stream.get()) == stream.get());
        REQUIRE(freopen(nullptr, "re", stream.get()) == stream.get());
        CHECK(fileno(stream.get()) == number);
    }
    REQUIRE(stream);
    v4l2_capability capability{};
    CHECK(ioctl(fileno(stream.get()), VIDIOC_QUERYCAP, &capability) == 0);
    CHECK(frame_from(stream.get()) == small_bars());
    CHECK(frame_from(stream.get()) == small_bars());
}

TEST_CASE("stdio reports that a node cannot be written", "[files]") {
    const Rig rig({small_board}, free_clock);
    const Stream stream(fopen(rig.path("Capture").c_str(), "we"), fclose);
    REQUIRE(stream);
    fputs("text", stream.get());
    CHECK(error_of_call(fflush(stream.get())) == EINVAL);
    CHECK(ferror(stream.get()));
}

TEST_CASE("od reads a node by its name and from standard input", "[files]") {
    const Rig rig({small_board}, free_clock);
    const std::string source = GENERATE("$0", "<$0", "/dev/stdin <$0", "/dev/fd/7 7<$0");
    CAPTURE(source);
    CHECK(output_of({"sh", "-c", "od -An -tx1 -N3 " + source, rig.path("Capture")}) ==
          " ff ff ff\n");
}

TEST_CASE("Vectors and offsets read a node as read does", "[files]") {
    const Rig rig({small_board}, free_clock);
    const OpenNode node(rig.path("Capture"), O_RDONLY);
    const int fd = node.fd();
    std::vector<u8> bytes(small_bars().size());
    const iovec parts[] = {{bytes.data(), 100}, {&bytes[100], bytes.size() - 100}};
    const std::function<long()> ways[] = {
        [&] { return readv(fd, parts, 2); },
        [&] { return pread(fd, bytes.data(), bytes.size(), 5); },
        [&] { return preadv(fd, parts, 2, 5); },
        [&] { return preadv2(fd, parts, 2, -1, 0); },
        [&] { return syscall(SYS_readv, fd, parts, 2); },
        [&] { return syscall(SYS_preadv2, fd, parts, 2, 0L, 0L, 0); }};
    for (const auto& way : ways) {
        std::ranges::fill(bytes, 1);
        CHECK(way() == std::ssize(bytes));
        CHECK(bytes == small_bars());
    }
    CHECK(error_of_call(pread(fd, bytes.data(), 1, -1)) == EINVAL);
    CHECK(error_of_call(syscall(SYS_readv, fd, 8L, 2)) == EFAULT);
    CHECK(error_of_call(writev(fd, parts, 2)) == EBADF);
}

TEST_CASE("A node refuses what is meant for files, pipes and sockets", "[files][library]") {
    const Rig rig({small_board}, free_clock);
    const OpenNode node(rig.path("Capture"));
    const int fd = node.fd();
    int ends[2];
    REQUIRE(pipe2(ends, O_CLOEXEC) == 0);
    const UniqueFd from(ends[0]);
    const UniqueFd to(ends[1]);
    char byte = 0;
    const iovec part{&byte, 1};
    int type = 0;
    socklen_t size = sizeof type;
    CHECK(error_of_call(writev(fd, &part, 1)) == EINVAL);
    CHECK(error_of_call(pwrite(fd, &byte, 1, 0)) == EINVAL);
    CHECK(error_of_call(lseek(fd, 0, SEEK_SET)) == ESPIPE);
    CHECK(error_of_call(fsync(fd)) == EINVAL);
    CHECK(error_of_call(ftruncate(fd, 0)) == EINVAL);
    CHECK(error_of_call(sendfile(to.get(), fd, nullptr, 1)) == EINVAL);
    CHECK(error_of_call(splice(fd, nullptr, to.get(), nullptr, 1, 0)) == EINVAL);
    CHECK(error_of_call(send(fd, &byte, 1, 0)) == ENOTSOCK);
    CHECK(error_of_call(recv(fd, &byte, 1, 0)) == ENOTSOCK);
    CHECK(error_of_call(getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &size)) == ENOTSOCK);
    CHECK(error_of_call(syscall(SYS_shutdown, fd, SHUT_RDWR)) == ENOTSOCK);
    CHECK(read(fd, &byte, 1) == 1);
}

TEST_CASE("A node keeps its flags, and its locks heed its mode and outlast each other", "[files]") {
    const Rig rig({small_board}, free_clock);
    constexpr int flags = O_RDONLY | O_APPEND | O_SYNC;
    const OpenNode first(rig.path("Capture"), flags);
    const OpenNode second(rig.path("Capture"));
    CHECK((fcntl(first.fd(), F_GETFL) & (flags | O_ACCMODE)) == flags);
    const struct flock shared{F_RDLCK};
    const struct flock exclusive{F_WRLCK};
    CHECK(error_of_call(fcntl(first.fd(), F_SETLK, &exclusive)) == EBADF);
    CHECK(fcntl(first.fd(), F_SETLK, &shared) == 0);
    CHECK(flock(second.fd(), LOCK_EX) == 0);
    CHECK(error_of_call(fcntl(second.fd(), F_OFD_SETLK, &exclusive)) == EAGAIN);
}

TEST_CASE("select works on a node through syscall(), and counts the time down", "[files]") {
    const Rig rig({small_board}, free_clock);
    const SubdevNode node = rig.subdev("Sensor");
    fd_set readable{};
    FD_SET(node.fd(), &readable);
    timespec timeout{0, 2'000'000};
    CHECK(syscall(SYS_pselect6, node.fd() + 1, &readable, nullptr, nullptr, &timeout, nullptr) ==
          0);
    CHECK(!FD_ISSET(node.fd(), &readable));
    CHECK(timeout.tv_nsec == 0);
}

TEST_CASE("A thread that sleeps on a node can be cancelled, and leaves nothing behind",
          "[files][preload]") {
    const Rig rig({small_board}, {"--fault", "frame=stall"});
    std::optional<OpenNode> node(rig.path("Capture"));
    const size_t before = count_own_descriptors();
    char byte = 0;
    pollfd entry{node->fd(), POLLIN, 0};
    for (int round = 0; round < 2; ++round) {
        REQUIRE(ends_when_cancelled([&] { poll(&entry, 1, -1); }));
        CHECK(count_own_descriptors() <= before);
        REQUIRE(ends_when_cancelled([&] { byte = static_cast<char>(read(node->fd(), &byte, 1)); }));
        CHECK(count_own_descriptors() <= before);
    }
    // A read that the daemon still held would keep the file, and with it the queue.
    node.reset();
    CHECK(eventually([&] { return VideoNode(rig.path("Capture")).try_to_start() == 0; }));
}

TEST_CASE("A child of vfork uses a node, and its parent notices nothing", "[files]") {
    const Rig rig({small_board}, free_clock);
    const OpenNode node(rig.path("Capture"));
    const UniqueFd other(open("/dev/null", O_WRONLY | O_CLOEXEC));
    const size_t before = count_own_descriptors();
    for (int round = 0; round < 3; ++round) {
        CHECK(queries_in_vfork_child(node.fd(), other.get()));
        u8 byte = 0;
        CHECK(read(node.fd(), &byte, 1) == 1);
        CHECK(byte == 0xff);
    }
    CHECK(count_own_descriptors() == before);
}

}  // namespace subdevsim::test
