// A mapping keeps its file open, and a read consumes only what it delivers.
#include <sys/mman.h>
#include <sys/wait.h>

#include "tests/support/small_boards.hpp"

namespace subdevsim::test {
namespace {

constexpr u32 mapped_type = V4L2_BUF_TYPE_VIDEO_CAPTURE;

int request_mmap_buffers(const OpenNode& node, u32 count) {
    return node.call(VIDIOC_REQBUFS, v4l2_requestbuffers{count, mapped_type, MMAP});
}

}  // namespace

TEST_CASE("A mapping keeps its file open", "[mappings][preload]") {
    const Rig rig({small_board}, free_clock);
    const OpenNode other(rig.path("Capture"));
    std::optional<OpenNode> owner(rig.path("Capture"));
    REQUIRE(request_mmap_buffers(*owner, 2) == 0);
    std::optional<Mapping> mapping(std::in_place, owner->fd(), 4096);

    SECTION("until munmap, with its stream") {
        owner->ask(VIDIOC_STREAMON, mapped_type);
        owner.reset();
        CHECK(request_mmap_buffers(other, 2) == EBUSY);
        mapping.reset();
    }
    SECTION("even if its buffer is an orphan") {
        REQUIRE(request_mmap_buffers(*owner, 0) == 0);
        REQUIRE(request_mmap_buffers(*owner, 2) == 0);
        owner.reset();
        CHECK(request_mmap_buffers(other, 2) == EBUSY);
        mapping.reset();
    }
    SECTION("until the last process that has it dies") {
        owner.reset();
        const pid_t child = checked(fork(), "fork");
        if (child == 0) _exit(pause());
        mapping.reset();
        CHECK(request_mmap_buffers(other, 2) == EBUSY);
        kill(child, SIGKILL);
        waitpid(child, nullptr, 0);
    }
    CHECK(request_mmap_buffers(other, 2) == 0);
}

TEST_CASE("Neither an export nor another file's mapping keeps a file open", "[mappings][preload]") {
    const Rig rig({small_board}, free_clock);
    const OpenNode other(rig.path("Capture"));
    std::optional<OpenNode> owner(rig.path("Capture"));
    REQUIRE(request_mmap_buffers(*owner, 2) == 0);
    const UniqueFd exported(
        owner->ask(VIDIOC_EXPBUF, v4l2_exportbuffer{mapped_type, 0, 0, O_RDWR}).fd);
    const Mapping of_export(exported.get(), 4096);
    const Mapping through_other(other.fd(), 4096);
    owner.reset();
    CHECK(request_mmap_buffers(other, 2) == 0);
}

TEST_CASE("A closed file's buffers go after munmap, with no further call", "[mappings][preload]") {
    Rig rig({small_board}, free_clock);
    const auto daemon_has_buffers = [&] {
        const std::string maps = read_file(fmt::format("/proc/{}/maps", rig.daemon().pid()));
        return maps.find("subdevsim-buffer") != std::string::npos;
    };
    std::optional<OpenNode> owner(rig.path("Capture"));
    REQUIRE(request_mmap_buffers(*owner, 2) == 0);
    std::optional<Mapping> mapping(std::in_place, owner->fd(), 4096);
    owner.reset();
    rig.tell({"status"});
    CHECK(daemon_has_buffers());

    SECTION("while the daemon runs") {
        mapping.reset();
        CHECK(eventually([&] { return !daemon_has_buffers(); }));
    }
    SECTION("or with the daemon") {
        rig.stop();
    }
}

TEST_CASE("A read that gives EFAULT consumes nothing", "[mappings]") {
    const Rig rig({small_board}, free_clock);
    const OpenNode node(rig.path("Capture"));
    std::vector<u8> frame(small_bars().size());
    const Mapping forbidden(-1, whole_pages(frame.size()));
    checked(mprotect(forbidden.bytes().data(), forbidden.bytes().size(), PROT_READ), "mprotect");

    REQUIRE(read(node.fd(), frame.data(), 100) == 100);
    for (const size_t size : {size_t{50}, frame.size()}) {
        CHECK((read(node.fd(), forbidden.bytes().data(), size) < 0 ? errno : 0) == EFAULT);
    }
    std::vector<u8> rest(frame.size());
    REQUIRE(read(node.fd(), rest.data(), rest.size()) == std::ssize(frame) - 100);
    std::copy(rest.begin(), rest.end() - 100, frame.begin() + 100);
    CHECK((frame == small_bars()));
}

}  // namespace subdevsim::test
