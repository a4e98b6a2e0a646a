// A client whose memory never arrives holds up only its own call.
#include <linux/userfaultfd.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include "drivers/base/token.hpp"
#include "tests/support/video_node.hpp"
#include "tests/support/waiting.hpp"

namespace subdevsim::test {
namespace {

// Whoever touches withheld pages waits until they are released. That takes root.
class WithheldPages {
public:
    explicit WithheldPages(size_t size)
        : faults_(checked(static_cast<int>(syscall(SYS_userfaultfd, O_CLOEXEC | O_NONBLOCK)),
                          "userfaultfd")),
          size_((size + 0xffff) & ~size_t{0xffff}),
          start_(mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
        uffdio_api api{UFFD_API};
        checked(ioctl(faults_.get(), UFFDIO_API, &api), "UFFDIO_API");
    }
    ~WithheldPages() { munmap(start_, size_); }

    u64 address() const { return reinterpret_cast<u64>(start_); }
    std::span<const u8> bytes() const { return {static_cast<const u8*>(start_), size_}; }
    void withhold() const {
        uffdio_register pages{{address(), size_}, UFFDIO_REGISTER_MODE_MISSING};
        checked(ioctl(faults_.get(), UFFDIO_REGISTER, &pages), "UFFDIO_REGISTER");
        checked(madvise(start_, size_, MADV_DONTNEED), "madvise");
    }
    bool wait_for_touch() const {
        pollfd fault{faults_.get(), POLLIN, 0};
        return poll(&fault, 1, long_wait_ms) == 1;
    }
    void release() { faults_.reset(); }

private:
    UniqueFd faults_;
    size_t size_;
    void* start_;
};

}  // namespace

TEST_CASE("A frame's copy into stalled memory delays no other call", "[cuse][limits]") {
    // A sanitizer's search for leaks first stops every thread, and would wait for the stalled one.
    Rig rig(Words{"scaling"}, Words{"--clock", "free"}, Words{"LSAN_OPTIONS=detect_leaks=0"});
    VideoNode node(rig.path("Capture"));
    const std::vector<u8> frame = node.capture().bytes;
    WithheldPages pages(frame.size());
    node.allocate(2);
    v4l2_buffer buffer{.type = node.type(), .memory = USERPTR, .m = {.userptr = pages.address()}};
    buffer.length = frame.size();
    node.ask(VIDIOC_QBUF, buffer);
    REQUIRE(node.stream_on() == 0);
    pages.withhold();

    Sleeper taker(rig, [&] { return node.call(VIDIOC_DQBUF, v4l2_buffer(buffer)); });
    CHECK(pages.wait_for_touch());
    Sleeper other(rig, [&] { return node.call(VIDIOC_QUERYCAP, v4l2_capability{}); });
    // Or a failure would leave this test waiting for its sleepers.
    const Token<WithheldPages> release_at_end([&] { pages.release(); });
    CHECK(eventually([&] { return !other.asleep(); }));
    CHECK(taker.asleep());

    SECTION("and goes on when the memory comes") {
        pages.release();
        CHECK(taker.result() == 0);
        CHECK(std::ranges::equal(pages.bytes().first(frame.size()), frame));
    }
    SECTION("nor the daemon's exit") {
        rig.stop();
        pages.release();
        CHECK(taker.result() != 0);
    }
}

}  // namespace subdevsim::test
