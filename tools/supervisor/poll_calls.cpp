// poll and select, where a node is among the descriptors.
#include <poll.h>
#include <sys/select.h>
#include <sys/syscall.h>

#include <climits>
#include <map>

#include "tools/preload/descriptors.hpp"
#include "tools/supervisor/system_calls.hpp"
#include "tools/supervisor/wait.hpp"

namespace subdevsim::supervisor {
namespace {

constexpr size_t most_polled = 1 << 16;
constexpr long ns_per_microsecond = 1000;

// Our descriptors for those of the caller.
class Copies {
public:
    void add(const Trap& trap, int number) {
        if (number < 0 || copies_.contains(number)) return;
        const UniqueFd& copy = copies_[number] = trap.descriptor(number);
        has_node_ |= copy && preload::is_node(copy.get());
    }
    bool has_node() const { return has_node_; }

    // One that the caller does not have becomes one that we cannot have.
    std::map<int, int> numbers(Wait& wait) const {
        std::map<int, int> ours;
        for (const auto& [number, copy] : copies_) {
            const int stand_in =
                copy && !preload::is_node(copy.get()) ? wait.stand_in_for_signals(number) : -1;
            ours[number] = stand_in >= 0 ? stand_in : copy ? copy.get() : INT_MAX;
        }
        return ours;
    }

private:
    std::map<int, UniqueFd> copies_;
    bool has_node_ = false;
};

void store_time_left(const Trap& trap, u64 address, const preload::Deadline& deadline,
                     long ns_per_fraction) {
    timespec left{};
    if (address == 0 || !deadline.left(left)) return;
    left.tv_nsec /= ns_per_fraction;
    trap.store(address, &left, sizeof left, 0);
}

Verdict poll_until(Trap& trap, const preload::Deadline& deadline, u64 signal_mask) {
    const auto count = static_cast<u32>(trap.argument(1));
    auto theirs =
        count <= most_polled ? trap.load_array<pollfd>(trap.argument(0), count) : std::nullopt;
    if (!theirs) return pass;
    Copies copies;
    for (const pollfd& entry : *theirs) copies.add(trap, entry.fd);
    if (!copies.has_node()) return pass;

    Wait wait(trap, deadline, signal_mask);
    const auto numbers = copies.numbers(wait);
    std::vector<pollfd> ours = *theirs;
    for (pollfd& entry : ours)
        if (entry.fd >= 0) entry.fd = numbers.at(entry.fd);
    const long ready = wait.run(
        [&](const timespec* timeout) { return ppoll(ours.data(), ours.size(), timeout, nullptr); });
    if (ready < 0) return ready;
    for (size_t i = 0; i < ours.size(); ++i) (*theirs)[i].revents = ours[i].revents;
    return trap.store(trap.argument(0), theirs->data(), count * sizeof(pollfd), ready);
}

Verdict poll_call(Trap& trap) {
    return poll_until(trap, preload::Deadline::in_ms(trap.int_argument(2)), 0);
}

Verdict ppoll_call(Trap& trap) {
    const auto deadline = deadline_at(trap, trap.argument(2));
    if (!deadline || (trap.argument(3) != 0 && trap.argument(4) != sizeof(u64))) return pass;
    const Verdict verdict = poll_until(trap, *deadline, trap.argument(3));
    if (verdict) store_time_left(trap, trap.argument(2), *deadline, 1);
    return verdict;
}

// An fd_set of any size.
struct Bits {
    std::vector<u64> words;

    bool has(int fd) const {
        return index(fd) < words.size() && (words[index(fd)] >> fd % 64 & 1) != 0;
    }
    void set(int fd) { words[index(fd)] |= u64{1} << fd % 64; }
    fd_set* data() { return reinterpret_cast<fd_set*>(words.data()); }
    static size_t index(int fd) { return static_cast<size_t>(fd) / 64; }
};
using Sets = std::array<Bits, 3>;

long select_on_copies(Wait& wait, Sets& theirs, const std::map<int, int>& numbers) {
    int highest = 0;
    for (const auto& [number, copy] : numbers) highest = std::max(highest, copy);
    if (highest == INT_MAX) return -EBADF;
    Sets ours;
    const long ready = wait.run([&](const timespec* timeout) {
        for (size_t kind = 0; kind < ours.size(); ++kind) {
            ours[kind].words.assign(Bits::index(highest) + 1, 0);
            for (const auto& [number, copy] : numbers)
                if (theirs[kind].has(number)) ours[kind].set(copy);
        }
        return pselect(highest + 1, ours[0].data(), ours[1].data(), ours[2].data(), timeout,
                       nullptr);
    });
    for (size_t kind = 0; kind < ours.size(); ++kind) {
        std::ranges::fill(theirs[kind].words, 0);
        for (const auto& [number, copy] : numbers)
            if (ours[kind].has(copy)) theirs[kind].set(number);
    }
    return ready;
}

Verdict select_with(Trap& trap, long ns_per_fraction, u64 signal_mask) {
    const auto deadline = deadline_at(trap, trap.argument(4), ns_per_fraction);
    int limit = trap.int_argument(0);
    if (!deadline || limit <= 0) return pass;
    // Programs pass the descriptor limit with an ordinary set; the kernel stops at its table.
    if (limit > FD_SETSIZE)
        limit =
            std::min(limit, static_cast<int>(proc_field(trap.proc_text("status"), "FDSize:", 10)));
    Sets sets;
    Copies copies;
    for (size_t kind = 0; kind < sets.size(); ++kind) {
        if (trap.argument(1 + kind) == 0) continue;
        auto words = trap.load_array<u64>(trap.argument(1 + kind), Bits::index(limit + 63));
        if (!words) return pass;
        sets[kind].words = std::move(*words);
        for (int fd = 0; fd < limit; ++fd)
            if (sets[kind].has(fd)) copies.add(trap, fd);
    }
    if (!copies.has_node()) return pass;

    Wait wait(trap, *deadline, signal_mask);
    long ready = select_on_copies(wait, sets, copies.numbers(wait));
    store_time_left(trap, trap.argument(4), *deadline, ns_per_fraction);
    for (size_t kind = 0; kind < sets.size() && ready >= 0; ++kind)
        ready = trap.store(trap.argument(1 + kind), sets[kind].data(),
                           sets[kind].words.size() * sizeof(u64), ready);
    return ready;
}

Verdict select_call(Trap& trap) {
    return select_with(trap, ns_per_microsecond, 0);
}

Verdict pselect_call(Trap& trap) {
    struct Mask {
        u64 address;
        u64 size;
    };
    const auto mask = trap.argument(5) == 0 ? Mask{} : trap.load<Mask>(trap.argument(5));
    if (!mask || (mask->address != 0 && mask->size != sizeof(u64))) return pass;
    return select_with(trap, 1, mask->address);
}

}  // namespace

std::span<const SystemCall> poll_calls() {
    static constexpr SystemCall calls[] = {{SYS_poll, poll_call},
                                           {SYS_ppoll, ppoll_call},
                                           {SYS_select, select_call},
                                           {SYS_pselect6, pselect_call}};
    return calls;
}

}  // namespace subdevsim::supervisor
