// Ioctls in quick succession take a shortcut under `run`, which must not show.
#include <sched.h>
#include <sys/mman.h>

#include "daemon/socket/wire.hpp"
#include "tests/support/rig.hpp"

namespace subdevsim::test {
namespace {

uapi::SubdevFormat try_format(u32 width = 0) {
    return {V4L2_SUBDEV_FORMAT_TRY, 0, {width, 480, MEDIA_BUS_FMT_SGRBG8_1X8}};
}

void warm_up(const OpenNode& node) {
    for (int call = 0; call < 300; ++call) node.ask(VIDIOC_SUBDEV_G_FMT, try_format());
}

// The library has mapped them into this very process, one for each of its channels.
std::vector<wire::Mailbox*> mapped_mailboxes() {
    std::vector<wire::Mailbox*> found;
    for (const std::string& line : lines_of(read_file("/proc/self/maps")))
        if (line.find("subdevsim-mailbox") != std::string::npos)
            found.push_back(reinterpret_cast<wire::Mailbox*>(std::stoull(line, nullptr, 16)));
    return found;
}

bool has_second_core() {
    cpu_set_t cores;
    checked(sched_getaffinity(0, sizeof cores, &cores), "sched_getaffinity");
    return CPU_COUNT(&cores) > 1;
}

}  // namespace

TEST_CASE("Quick calls go through the mailbox, if there is a second core", "[quick][library]") {
    using Turn = wire::Mailbox::Turn;
    const Rig rig("scaling");
    const OpenNode node(rig.path("Sensor"));
    warm_up(node);
    const auto mailboxes = mapped_mailboxes();
    REQUIRE_FALSE(mailboxes.empty());

    // The width is too small, so only the daemon can have put another there.
    const auto holds_answer = [](const wire::Mailbox* mailbox) {
        uapi::SubdevFormat answer;
        std::memcpy(&answer, mailbox->argument, sizeof answer);
        return mailbox->turn == Turn::answered && mailbox->request == VIDIOC_SUBDEV_S_FMT &&
               answer.format.width > 1;
    };
    const auto some_call_takes_it = [&] {
        for (int call = 0; call < 1000; ++call) {
            node.ask(VIDIOC_SUBDEV_S_FMT, try_format(1));
            if (std::ranges::any_of(mailboxes, holds_answer)) return true;
        }
        return false;
    };
    if (has_second_core())
        CHECK(eventually(some_call_takes_it));
    else
        CHECK_FALSE(some_call_takes_it());
}

TEST_CASE("Quick calls reach the file that the descriptor stands for now", "[quick]") {
    const Rig rig("scaling");
    const OpenNode first(rig.path("Sensor")), second(rig.path("Sensor"));
    int wrong = 0;
    for (u32 width = 100; width < 1000; width += 2) {
        first.ask(VIDIOC_SUBDEV_S_FMT, try_format(width));
        second.ask(VIDIOC_SUBDEV_S_FMT, try_format(2 * width));
        wrong += first.ask(VIDIOC_SUBDEV_G_FMT, try_format()).format.width != width;
    }
    CHECK(wrong == 0);
    REQUIRE(dup2(second.fd(), first.fd()) == first.fd());
    CHECK(first.ask(VIDIOC_SUBDEV_G_FMT, try_format()).format.width == 1996);
}

TEST_CASE("Quick calls still meet bad pointers, faults and a daemon's death", "[quick]") {
    Rig rig("scaling");
    const OpenNode node(rig.path("Sensor"));
    for (const int protection : {PROT_NONE, PROT_READ}) {
        void* page = mmap(nullptr, 4096, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        warm_up(node);
        CHECK(node.call_at(VIDIOC_SUBDEV_G_FMT, page) == EFAULT);
        munmap(page, 4096);
    }

    rig.tell({"fault", "add", "ioctl=VIDIOC_SUBDEV_S_FMT,errno=EIO"});
    warm_up(node);
    CHECK(node.call(VIDIOC_SUBDEV_S_FMT, try_format(640)) == EIO);
    rig.tell({"fault", "clear"});
    warm_up(node);
    rig.kill();
    CHECK(node.call(VIDIOC_SUBDEV_G_FMT, try_format()) == (on_cuse() ? ENOTCONN : ENODEV));
}

}  // namespace subdevsim::test
