// The benchmark's client. Each job prints its figures on one line.
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "uapi/v4l2.hpp"

namespace {

constexpr unsigned buffer_count = 4;

double seconds_now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

int must(long result, const char* action) {
    if (result >= 0) return static_cast<int>(result);
    std::perror(action);
    std::exit(1);
}

// Microseconds for one step: the median of batches that fill the time.
template <class Step>
double median_time(double seconds, int batch, Step step) {
    std::vector<double> times;
    for (const double end = seconds_now() + seconds; seconds_now() < end;) {
        const double start = seconds_now();
        for (int i = 0; i < batch; ++i) step();
        times.push_back((seconds_now() - start) / batch * 1e6);
    }
    std::ranges::sort(times);
    return times[times.size() / 2];
}

// g-fmt SECONDS FILES NODE...: microseconds a call, taking turns among FILES open files.
void time_get_format(double seconds, int files, const std::vector<std::string>& nodes) {
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
    std::vector<int> fds(files);
    for (size_t i = 0; i < fds.size(); ++i)
        fds[i] = must(open(nodes[i % nodes.size()].c_str(), O_RDWR), "open");
    size_t turn = 0;
    std::printf("%f\n", median_time(seconds, 200, [&] {
                    v4l2_subdev_format format{V4L2_SUBDEV_FORMAT_ACTIVE};
                    must(ioctl(fds[turn++ % fds.size()], VIDIOC_SUBDEV_G_FMT, &format), "G_FMT");
                }));
}

// trap SECONDS: microseconds for a call that the supervisor's filter traps, and that it passes on
// without a look at the caller.
void time_bare_trap(double seconds) {
    struct sigaction action{};
    std::printf("%f\n", median_time(seconds, 200, [&] { sigaction(SIGCHLD, nullptr, &action); }));
}

// memcpy SECONDS BYTES: copies a second, into as many buffers as a stream has.
void time_memcpy(double seconds, size_t bytes) {
    const std::vector<char> frame(bytes, 1);
    std::vector buffers(buffer_count, frame);
    size_t turn = 0;
    std::printf("%f\n", 1e6 / median_time(seconds, 20, [&] {
                            char* to = buffers[turn++ % buffer_count].data();
                            std::memcpy(to, frame.data(), bytes);
                            asm volatile("" : : "r"(to) : "memory");
                        }));
}

// It has all its buffers queued. Those of an output node take their frames from `frames`.
int start_stream(const std::string& node, unsigned type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                 int frames = -1) {
    const int fd = must(open(node.c_str(), O_RDWR), "open");
    v4l2_requestbuffers request{buffer_count, type, V4L2_MEMORY_MMAP};
    must(ioctl(fd, VIDIOC_REQBUFS, &request), "REQBUFS");
    for (unsigned index = 0; index < request.count; ++index) {
        v4l2_buffer buffer{.index = index, .type = request.type, .memory = request.memory};
        if (frames >= 0) {
            must(ioctl(fd, VIDIOC_QUERYBUF, &buffer), "QUERYBUF");
            void* memory =
                mmap(nullptr, buffer.length, PROT_WRITE, MAP_SHARED, fd, buffer.m.offset);
            buffer.bytesused = must(read(frames, memory, buffer.length), "read");
        }
        must(ioctl(fd, VIDIOC_QBUF, &buffer), "QBUF");
    }
    must(ioctl(fd, VIDIOC_STREAMON, &request.type), "STREAMON");
    return fd;
}

// isp COUNT RAW-FRAMES INPUT CAPTURE STATISTICS: runs that many jobs of a memory-to-memory ISP.
void run_isp_jobs(int count, const std::string& file, const std::vector<std::string>& nodes) {
    const unsigned types[] = {V4L2_BUF_TYPE_VIDEO_OUTPUT, V4L2_BUF_TYPE_VIDEO_CAPTURE,
                              V4L2_BUF_TYPE_META_CAPTURE};
    int fds[3];
    for (const size_t i : {2, 1}) fds[i] = start_stream(nodes[i], types[i]);
    fds[0] = start_stream(nodes[0], types[0], must(open(file.c_str(), O_RDONLY), "open"));
    for (int job = 0; job < count; ++job) {
        for (const size_t i : {2, 1, 0}) {
            v4l2_buffer buffer{.type = types[i], .memory = V4L2_MEMORY_MMAP};
            must(ioctl(fds[i], VIDIOC_DQBUF, &buffer), "DQBUF");
            if (buffer.flags & V4L2_BUF_FLAG_ERROR) must(-1, "a job failed");
            must(ioctl(fds[i], VIDIOC_QBUF, &buffer), "QBUF");
        }
    }
}

// stream SECONDS SENSOR NODE...: frames a second of all nodes, and frames lost. Unless SENSOR is
// "-", its brightness changes after each frame, and only one buffer is under way, so that no two
// frames are alike.
void time_streams(double seconds, const std::string& sensor,
                  const std::vector<std::string>& nodes) {
    const int controls = sensor == "-" ? -1 : must(open(sensor.c_str(), O_RDWR), "open");
    std::vector<pollfd> fds;
    fds.reserve(nodes.size());
    for (const std::string& node : nodes) fds.push_back({start_stream(node), POLLIN});
    std::vector<unsigned> next_sequence(fds.size());
    const int warm_up = static_cast<int>(buffer_count * fds.size());
    int frames = -warm_up;
    unsigned lost = 0;
    double start = seconds_now();
    while (frames < 3 || seconds_now() < start + seconds) {
        if (fds.size() > 1) must(poll(fds.data(), fds.size(), -1), "poll");
        for (size_t i = 0; i < fds.size(); ++i) {
            if (fds.size() > 1 && !fds[i].revents) continue;
            v4l2_buffer buffer{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
            must(ioctl(fds[i].fd, VIDIOC_DQBUF, &buffer), "DQBUF");
            lost += buffer.sequence - std::exchange(next_sequence[i], buffer.sequence + 1);
            if (++frames == 0) start = seconds_now();
            v4l2_control brightness{V4L2_CID_BRIGHTNESS, 64 + (frames + warm_up) % 61};
            if (controls >= 0) must(ioctl(controls, VIDIOC_S_CTRL, &brightness), "S_CTRL");
            if (controls < 0 || frames >= 0) must(ioctl(fds[i].fd, VIDIOC_QBUF, &buffer), "QBUF");
        }
    }
    std::printf("%f %u\n", frames / (seconds_now() - start), lost);
}

}  // namespace

int main(int count, char** arguments) {
    const std::vector<std::string> words(arguments + 1, arguments + count);
    if (words.size() < 2) return 2;
    const double seconds = std::atof(words[1].c_str());
    if (words[0] == "trap") {
        time_bare_trap(seconds);
        return 0;
    }
    if (words.size() < 3) return 2;
    const std::vector<std::string> nodes(words.begin() + 3, words.end());
    if (words[0] == "memcpy")
        time_memcpy(seconds, std::atol(words[2].c_str()));
    else if (words[0] == "g-fmt" && !nodes.empty())
        time_get_format(seconds, std::atoi(words[2].c_str()), nodes);
    else if (words[0] == "stream" && !nodes.empty())
        time_streams(seconds, words[2], nodes);
    else if (words[0] == "isp" && nodes.size() == 3)
        run_isp_jobs(std::atoi(words[1].c_str()), words[2], nodes);
    else
        return 2;
}
