// A node's entry belongs to the epoll set, whichever descriptor or process names that set.
#include <sys/epoll.h>
#include <sys/syscall.h>

#include "tests/support/control_board.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/rig.hpp"

namespace subdevsim::test {

namespace {

// A file that has an event pending, and so is always ready.
struct ReadyNode {
    Rig rig{control_board};
    SubdevNode node = rig.subdev("Panel");

    ReadyNode() {
        subscribe(node, V4L2_EVENT_CTRL, V4L2_CID_CONTRAST);
        set_control(rig.subdev("Panel"), V4L2_CID_CONTRAST, 1);
    }
    bool change(const UniqueFd& set, int operation, u64 data = 0) const {
        epoll_event event{EPOLLPRI, {.u64 = data}};
        return epoll_ctl(set.get(), operation, node.fd(), &event) == 0;
    }
};

UniqueFd new_epoll_set() {
    return UniqueFd(epoll_create1(EPOLL_CLOEXEC));
}

std::string data_ready_in(const UniqueFd& set) {
    epoll_event events[4];
    const int count = epoll_wait(set.get(), events, 4, 0);
    std::string text;
    for (int i = 0; i < count; ++i) text += std::to_string(events[i].data.u64);
    return text;
}

}  // namespace

TEST_CASE("MOD and DEL find an epoll entry through a dup and in a child", "[epoll]") {
    const ReadyNode bed;
    const UniqueFd set = new_epoll_set();
    const UniqueFd copy(dup(set.get()));
    const UniqueFd other = new_epoll_set();
    const bool is_in_other = GENERATE(false, true);
    REQUIRE(bed.change(set, EPOLL_CTL_ADD, 1));
    if (is_in_other) REQUIRE(bed.change(other, EPOLL_CTL_ADD, 9));

    CHECK(bed.change(copy, EPOLL_CTL_MOD, 2));
    CHECK(data_ready_in(set) == "2");
    CHECK(succeeds_in_fork([&] { return bed.change(set, EPOLL_CTL_MOD, 3); }));
    CHECK(data_ready_in(set) == "3");
    CHECK(bed.change(copy, EPOLL_CTL_DEL));
    CHECK(data_ready_in(set).empty());
    CHECK(bed.change(copy, EPOLL_CTL_ADD, 4));
    CHECK(succeeds_in_fork([&] { return bed.change(set, EPOLL_CTL_DEL); }));
    CHECK(data_ready_in(set).empty());
    CHECK(data_ready_in(other) == (is_in_other ? "9" : ""));
}

TEST_CASE("Closed epoll sets make room, and an open one keeps its entry", "[epoll]") {
    const ReadyNode bed;
    const UniqueFd kept = [&] {
        const UniqueFd first = new_epoll_set();
        REQUIRE(bed.change(first, EPOLL_CTL_ADD, 1));
        return UniqueFd(fcntl(first.get(), F_DUPFD_CLOEXEC, 100));
    }();
    const auto use_new_set = [&] {
        const UniqueFd set = new_epoll_set();
        return bed.change(set, EPOLL_CTL_ADD, 2) && data_ready_in(set) == "2";
    };
    for (int i = 0; i < 40; ++i) REQUIRE(succeeds_in_fork(use_new_set));
    for (int i = 0; i < 40; ++i) REQUIRE(use_new_set());
    CHECK(data_ready_in(kept) == "1");
}

TEST_CASE("epoll works on a node through syscall()", "[epoll]") {
    const ReadyNode bed;
    const UniqueFd set = new_epoll_set();
    epoll_event event{EPOLLPRI | EPOLLEXCLUSIVE, {.u64 = 7}};
    CHECK(syscall(SYS_epoll_ctl, set.get(), EPOLL_CTL_ADD, bed.node.fd(), &event) == -1);
    CHECK(errno == EINVAL);
    event.events = EPOLLPRI;
    REQUIRE(syscall(SYS_epoll_ctl, set.get(), EPOLL_CTL_ADD, bed.node.fd(), &event) == 0);
    event = {};
    REQUIRE(syscall(SYS_epoll_pwait, set.get(), &event, 1, 0, nullptr, size_t{8}) == 1);
    CHECK(+event.data.u64 == 7);
    CHECK(+event.events == EPOLLPRI);
}

}  // namespace subdevsim::test
