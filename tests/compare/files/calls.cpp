// Makes seeded random file and polling calls on the camera at /dev/video0, and prints each with its
// answer. The calls depend on the seed alone, so two devices that behave alike print the same.
#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <random>
#include <string>
#include <vector>

#include "drivers/base/unique_fd.hpp"
#include "uapi/v4l2.hpp"

// Prints a call as it is written here.
#define SHOW(call) show(#call, call)

namespace subdevsim {
namespace {

constexpr char camera[] = "/dev/video0";

class FileCalls {
public:
    explicit FileCalls(u32 seed) : random_(seed) {
        pipe_in_.reset(open_pipe());
        // The first file owns the queue. Once it has begun a frame and another is waiting, small
        // reads and polls no longer depend on time.
        files_[0].reset(open(camera, O_RDWR));
        SHOW(read(files_[0].get(), bytes_, 1));
        pollfd next_frame{files_[0].get(), POLLIN, 0};
        SHOW(poll(&next_frame, 1, 20'000));
        for (size_t slot = 1; slot < files_.size(); ++slot) reopen(slot);
        sets_[0].reset(epoll_create1(0));
        sets_[1].reset(dup(sets_[0].get()));
        sets_[2].reset(epoll_create1(0));
    }

    void step() {
        choices_.clear();
        const size_t slot = pick<size_t>({0, 0, 1, 2});
        constexpr std::array kinds = {&FileCalls::transfer,     &FileCalls::transfer_vector,
                                      &FileCalls::splice_data,  &FileCalls::misuse,
                                      &FileCalls::change_flags, &FileCalls::use_stream,
                                      &FileCalls::use_events,   &FileCalls::wait,
                                      &FileCalls::use_epoll};
        if (slot != 0 && random_() % 8 == 0) return reopen(slot);
        (this->*kinds[random_() % kinds.size()])(files_[slot].get());
    }

private:
    template <class T>
    T pick(std::initializer_list<T> values) {
        const T value = values.begin()[random_() % values.size()];
        choices_ += fmt::format(" {}", value);
        return value;
    }

    long show(const char* call, long result) {
        const std::string answer = result < 0 ? strerrorname_np(errno) : std::to_string(result);
        fmt::print("{} with{} => {}\n", call, choices_, answer);
        return result;
    }

    int open_pipe() {
        int ends[2] = {-1, -1};
        SHOW(pipe2(ends, O_NONBLOCK));
        pipe_out_.reset(ends[1]);
        return ends[0];
    }

    void reopen(size_t slot) {
        int flags = pick({O_RDONLY, O_WRONLY, O_RDWR, O_ACCMODE});
        flags |= pick({0, O_NONBLOCK, O_APPEND, O_CLOEXEC, O_TRUNC, O_SYNC, O_NOCTTY});
        const std::string link = fmt::format("/dev/fd/{}", files_[0].get());
        files_[slot].reset();
        files_[slot].reset(open(pick({false, true}) ? link.c_str() : camera, flags));
        SHOW(fcntl(files_[slot].get(), F_GETFL));
    }

    void transfer(int fd) {
        const auto size = pick<size_t>({0, 1, 7, 64, ~size_t{0}});
        const auto offset = pick<off_t>({0, 0, 9, -1, INT64_MAX});
        char* const buffer = pick({0, 0, 0, 1}) ? unmapped_ : bytes_;
        SHOW(read(fd, buffer, size));
        SHOW(write(fd, buffer, size));
        SHOW(pread(fd, buffer, size, offset));
        SHOW(pwrite(fd, buffer, size, offset));
        SHOW(syscall(SYS_pread64, fd, buffer, size, offset));
    }

    void transfer_vector(int fd) {
        iovec vector[3];
        for (iovec& part : vector)
            part = {pick({0, 0, 0, 0, 1}) ? unmapped_ : bytes_,
                    pick<size_t>({0, 0, 1, 5, 9, 20, ~size_t{0}})};
        const auto* parts = pick({0, 0, 0, 0, 1}) ? reinterpret_cast<iovec*>(unmapped_) : vector;
        const int count = pick({0, 1, 2, 3, 3, -1, 1025});
        const auto offset = pick<off_t>({0, 0, 9, -1, -2});
        const int flags = pick({0, 0, RWF_HIPRI, RWF_NOWAIT, 1 << 20});
        SHOW(readv(fd, parts, count));
        SHOW(writev(fd, parts, count));
        SHOW(preadv(fd, parts, count, offset));
        SHOW(pwritev(fd, parts, count, offset));
        SHOW(preadv2(fd, parts, count, offset, flags));
        SHOW(syscall(SYS_pwritev2, fd, parts, long{count}, offset, 0L, long{flags}));
    }

    void splice_data(int fd) {
        const auto size = pick<size_t>({0, 4});
        const UniqueFd file(memfd_create("file", 0));
        SHOW(ftruncate(file.get(), pick({0, 64})));
        SHOW(write(pipe_out_.get(), bytes_, 4));
        SHOW(sendfile(pipe_out_.get(), fd, nullptr, size));
        SHOW(sendfile(file.get(), fd, nullptr, size));
        SHOW(sendfile(fd, file.get(), nullptr, size));
        SHOW(splice(fd, nullptr, pipe_out_.get(), nullptr, size, 0));
        SHOW(splice(pipe_in_.get(), nullptr, fd, nullptr, size, 0));
        SHOW(copy_file_range(fd, nullptr, file.get(), nullptr, size, 0));
        SHOW(copy_file_range(file.get(), nullptr, fd, nullptr, size, 0));
        SHOW(read(pipe_in_.get(), bytes_, sizeof bytes_));
    }

    void misuse(int fd) {
        int value = 0;
        socklen_t size = sizeof value;
        sockaddr address{AF_UNIX, {}};
        SHOW(lseek(fd, 0, pick({SEEK_SET, SEEK_CUR, SEEK_END, 99})));
        SHOW(fsync(fd));
        SHOW(fdatasync(fd));
        SHOW(ftruncate(fd, 0));
        SHOW(fallocate(fd, 0, 0, pick({0, 1})));
        SHOW(posix_fadvise(fd, 0, 0, POSIX_FADV_NORMAL));
        SHOW(sync_file_range(fd, 0, 0, 0));
        SHOW(isatty(fd));
        SHOW(ioctl(fd, FIONREAD, &value));
        SHOW(send(fd, bytes_, 1, 0));
        SHOW(recv(fd, bytes_, 1, 0));
        SHOW(listen(fd, 1));
        SHOW(bind(fd, &address, sizeof address));
        SHOW(getsockname(fd, &address, &size));
        SHOW(getsockopt(fd, SOL_SOCKET, SO_TYPE, &value, &size));
        SHOW(syscall(SYS_shutdown, fd, SHUT_RDWR));
    }

    void change_flags(int fd) {
        int on = pick({0, 1});
        SHOW(fcntl(fd, F_SETFL, pick({0, O_NONBLOCK, O_APPEND, O_ASYNC, O_DIRECT})));
        SHOW(ioctl(fd, pick<u32>({FIONBIO, FIOASYNC, FIOCLEX, FIONCLEX}), &on));
        SHOW(fcntl(fd, F_GETFL));
        SHOW(fcntl(fd, F_GETFD));
        SHOW(flock(fd, LOCK_NB | pick({LOCK_SH, LOCK_EX, LOCK_UN, LOCK_UN})));
        struct flock range{};
        range.l_type = pick<short>({F_RDLCK, F_WRLCK, F_UNLCK, F_UNLCK});
        SHOW(fcntl(fd, pick({F_SETLK, F_OFD_SETLK}), &range));
    }

    void use_stream(int fd) {
        const char* mode = pick({"r", "w", "r+", "a"});
        const int copy = dup(fd);
        FILE* stream = fdopen(copy, mode);
        if (SHOW(stream ? fileno(stream) == copy : -1) < 0) return (void)close(copy);
        // A whole buffer at a time would soon use the frame up.
        setvbuf(stream, nullptr, _IONBF, 0);
        SHOW(fread(bytes_, 1, 5, stream));
        SHOW(fwrite(bytes_, 1, 5, stream));
        SHOW(ferror(stream) * 2 + feof(stream));
        SHOW(ftell(stream));
        SHOW(fclose(stream));
    }

    void use_events(int fd) {
        v4l2_event_subscription subscription{
            V4L2_EVENT_CTRL, V4L2_CID_BRIGHTNESS, V4L2_EVENT_SUB_FL_SEND_INITIAL, {}};
        SHOW(ioctl(fd, pick({false, true}) ? VIDIOC_SUBSCRIBE_EVENT : VIDIOC_UNSUBSCRIBE_EVENT,
                   &subscription));
    }

    void wait(int fd) {
        pollfd entry{
            fd,
            pick<short>({0, POLLIN, POLLPRI, POLLOUT, POLLIN | POLLPRI | POLLRDNORM, POLLRDHUP}),
            0};
        SHOW(poll(&entry, 1, pick({0, 1})));
        SHOW(entry.revents);
        const timespec timeout{0, pick({0L, 1000L, -1L, 1'000'000'000L})};
        timespec left = timeout;
        SHOW(syscall(SYS_ppoll, &entry, 1L, &left, nullptr, 8L));
        std::array<fd_set, 3> sets{};
        for (fd_set& set : sets)
            if (pick({false, true})) FD_SET(fd, &set);
        left = timeout;
        if (pick({false, true}))
            SHOW(pselect(fd + 1, sets.data(), &sets[1], &sets[2], &timeout, nullptr));
        else
            SHOW(syscall(SYS_pselect6, fd + 1, sets.data(), &sets[1], &sets[2], &left, nullptr));
        for (const fd_set& set : sets) SHOW(FD_ISSET(fd, &set));
    }

    void use_epoll(int fd) {
        const int set = sets_[pick<size_t>({0, 1, 2})].get();
        const int operation = pick({EPOLL_CTL_ADD, EPOLL_CTL_MOD, EPOLL_CTL_DEL});
        epoll_event event{pick<u32>({EPOLLIN, EPOLLPRI, EPOLLOUT, EPOLLIN | EPOLLPRI}),
                          {.u64 = random_() % 100}};
        event.events |= pick<u32>({0, 0, EPOLLONESHOT, EPOLLEXCLUSIVE});
        if (pick({false, true})) {
            SHOW(syscall(SYS_epoll_ctl, set, operation, fd, &event));
        } else {
            const pid_t child = fork();
            if (child == 0) _exit(epoll_ctl(set, operation, fd, &event) == 0 ? 0 : errno);
            int status = 0;
            waitpid(child, &status, 0);
            show("errno of epoll_ctl in a child", WEXITSTATUS(status));
        }
        std::vector<epoll_event> ready(8);
        ready.resize(
            std::max(0L, SHOW(syscall(SYS_epoll_pwait, set, ready.data(), 8, 0, nullptr, 8L))));
        std::ranges::sort(ready, {}, [](const epoll_event& entry) {
            return entry.data.u64 << 32 | entry.events;
        });
        for (const epoll_event& entry : ready)
            fmt::print("  {}: {:#x}\n", +entry.data.u64, +entry.events);
    }

    std::mt19937 random_;
    std::string choices_;  // of this step, to tell its calls from others
    std::array<UniqueFd, 3> files_;
    std::array<UniqueFd, 3> sets_;  // the second is a copy of the first
    UniqueFd pipe_in_;
    UniqueFd pipe_out_;
    char bytes_[64] = {};
    char* unmapped_ =
        static_cast<char*>(mmap(nullptr, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
};

}  // namespace
}  // namespace subdevsim

int main(int argc, char** argv) try {
    if (argc != 3) {
        std::fputs("usage: file_calls SEED STEPS\n", stderr);
        return 2;
    }
    const auto seed = static_cast<unsigned>(std::stoul(argv[1]));
    const int steps = std::stoi(argv[2]);
    subdevsim::FileCalls calls(seed);
    for (int step = 0; step < steps; ++step) calls.step();
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
