// The calls on an open node.
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <linux/udmabuf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sysmacros.h>

#include <climits>

#include "tools/preload/calls.hpp"
#include "tools/preload/channel.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/inotify.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/udmabuf.hpp"
#include "tools/supervisor/borrowed_thread.hpp"
#include "tools/supervisor/sleepers.hpp"
#include "tools/supervisor/system_calls.hpp"

namespace subdevsim::supervisor {
namespace {

UniqueFd node_in(const Trap& trap, size_t argument) {
    UniqueFd fd = trap.descriptor(trap.int_argument(argument));
    return fd && preload::is_node(fd.get()) ? std::move(fd) : UniqueFd();
}

// Makes the same call on our copy of the node. Only the daemon follows its pointers.
long repeat_on(const Trap& trap, int node, u64 second) {
    end_calls_of_the_dead();
    may_sleep(trap);
    return outcome_of_sleep(syscall(trap.number(), node, second, trap.argument(2), trap.argument(3),
                                    trap.argument(4), trap.argument(5)));
}

Verdict plain_call(Trap& trap) {
    const UniqueFd node = node_in(trap, 0);
    return node ? Verdict(repeat_on(trap, node.get(), trap.argument(1))) : pass;
}

Verdict vector_call(Trap& trap) {
    const UniqueFd node = node_in(trap, 0);
    if (!node) return pass;
    // A vector that cannot be read becomes a null pointer, which the library refuses in its turn.
    const auto parts = trap.argument(2) <= IOV_MAX
                           ? trap.load_array<iovec>(trap.argument(1), trap.argument(2))
                           : std::nullopt;
    return repeat_on(trap, node.get(), parts ? reinterpret_cast<u64>(parts->data()) : 0);
}

Verdict read_call(Trap& trap) {
    const UniqueFd fd = trap.descriptor(trap.int_argument(0));
    if (!fd) return pass;
    if (preload::is_node(fd.get())) return repeat_on(trap, fd.get(), trap.argument(1));
    if (!preload::watches_tree(fd.get())) return pass;
    const auto events = trap.packet_buffer();
    may_sleep(trap);
    const long size = outcome_of_sleep(
        read(fd.get(), events.data(), std::min<u64>(trap.argument(2), events.size())));
    return size <= 0 ? size
                     : trap.store(trap.argument(1), events.data(), static_cast<size_t>(size), size);
}

// A node has no pages to lend, so programs such as cat fall back on read.
template <size_t First, size_t Second>
Verdict splicing_call(Trap& trap) {
    return node_in(trap, First) || node_in(trap, Second) ? Verdict(-EINVAL) : pass;
}

// A record lock belongs to a process, and we are not the caller's. That of the open file is
// nearest.
Verdict control_file(Trap& trap) {
    const UniqueFd node = node_in(trap, 0);
    if (!node) return pass;
    int command = trap.int_argument(1);
    if (command == F_GETFL || command == F_SETFL)
        return outcome(fcntl(node.get(), command, trap.argument(2)));
    auto range = trap.load<struct flock>(trap.argument(2));
    if (!range) return -EFAULT;
    if (command < F_OFD_GETLK) {
        command += F_OFD_GETLK - F_GETLK;
        range->l_pid = 0;
    }
    end_calls_of_the_dead();
    may_sleep(trap);
    const long result = outcome_of_sleep(fcntl(node.get(), command, &*range));
    return result == 0 && command == F_OFD_GETLK
               ? trap.store(trap.argument(2), &*range, sizeof *range, 0)
               : result;
}

Verdict map_node(Trap& trap) {
    const UniqueFd node = node_in(trap, 4);
    if (!node) return pass;
    const UniqueFd memory(preload::memory_behind(node.get(), trap.argument(1), trap.int_argument(2),
                                                 trap.int_argument(3),
                                                 static_cast<off_t>(trap.argument(5))));
    if (!memory) return -errno;
    BorrowedThread* thread = BorrowedThread::of(trap, "mapping a buffer", memory.get());
    if (!thread) return -ENODEV;
    if (thread->lent() < 0) return thread->finish(-ENOMEM);
    return thread->finish(
        thread->call(SYS_mmap, {trap.argument(0), trap.argument(1), trap.argument(2),
                                trap.argument(3), static_cast<u64>(thread->lent()), 0}));
}

long node_ioctl(Trap& trap, int node, const preload::NodeFile& file, u32 request) {
    const u64 address = trap.argument(2);
    std::vector<u8> argument(_IOC_SIZE(request));
    const iovec memory{argument.data(), argument.size()};
    // The daemon asks again for an argument that it is not sent, and knows when that gives EFAULT.
    const bool sends = _IOC_DIR(request) & _IOC_WRITE && trap.read(address, argument);
    const std::vector<u8> sent = argument;
    end_calls_of_the_dead();
    may_sleep(trap);
    const preload::Reply reply = preload::ask_daemon(
        {wire::header_for(wire::Ioctl{request, address, file.key}), node, sends ? memory : iovec{},
         _IOC_DIR(request) & _IOC_READ ? memory : iovec{}});
    const UniqueFd handed_out(reply.fd);
    if (reply.error == EINTR && was_signalled()) return restart_if_asked;
    // A few ioctls give their argument back even when they fail.
    const bool returns = _IOC_DIR(request) & _IOC_READ && (!reply.error || argument != sent);
    if (returns && !trap.write(address, argument)) return -EFAULT;
    if (reply.error || !handed_out) return -reply.error;
    const auto handout = reply.fields.as<wire::HandedOut>();
    const auto number = static_cast<int>(trap.give(handed_out.get(), handout.close_on_exec != 0));
    return number < 0 ? number
                      : trap.store(address + handout.argument_offset, &number, sizeof number, 0);
}

long udmabuf_ioctl(Trap& trap, int node, u32 request) {
    // A list's one item comes after two words, and begins as the plain argument does.
    const size_t memfd_word = request == UDMABUF_CREATE_LIST ? 2 : 0;
    const size_t flags_word = request == UDMABUF_CREATE_LIST ? 0 : 1;
    if (request != UDMABUF_CREATE && request != UDMABUF_CREATE_LIST) return -ENOTTY;
    auto words =
        trap.load_array<u32>(trap.argument(2), memfd_word + sizeof(udmabuf_create) / sizeof(u32));
    if (!words) return -EFAULT;
    const UniqueFd memfd = trap.descriptor(static_cast<int>((*words)[memfd_word]));
    (*words)[memfd_word] = static_cast<u32>(memfd.get());
    const UniqueFd made(ioctl(node, request, words->data()));
    return made ? trap.give(made.get(), ((*words)[flags_word] & UDMABUF_FLAGS_CLOEXEC) != 0)
                : -errno;
}

long dma_heap_ioctl(Trap& trap, int node, u32 request) {
    dma_heap_allocation_data data{};
    const std::span bytes(reinterpret_cast<u8*>(&data),
                          std::min<size_t>(_IOC_SIZE(request), sizeof data));
    const bool is_known = _IOC_NR(request) == _IOC_NR(DMA_HEAP_IOCTL_ALLOC);
    if (is_known && request & IOC_IN && !trap.read(trap.argument(2), bytes)) return -EFAULT;
    if (ioctl(node, request | IOC_OUT, &data) != 0) return -errno;
    const UniqueFd made(static_cast<int>(data.fd));
    const long number = trap.give(made.get(), (data.fd_flags & O_CLOEXEC) != 0);
    data.fd = static_cast<u32>(number);
    return number < 0          ? number
           : request & IOC_OUT ? trap.store(trap.argument(2), &data, bytes.size(), 0)
                               : 0;
}

Verdict dma_buf_ioctl(Trap& trap, int fd, u32 request) {
    std::optional<std::string> argument;
    if (request != DMA_BUF_IOCTL_SYNC)
        argument = trap.load_text(trap.argument(2));
    else if (const auto bytes = trap.load_array<char>(trap.argument(2), sizeof(dma_buf_sync)))
        argument.emplace(bytes->begin(), bytes->end());
    const long result =
        outcome(preload::dma_buf_ioctl(fd, request, argument ? argument->data() : nullptr));
    return result == -ENOTTY ? pass : Verdict(result);
}

Verdict ioctl_call(Trap& trap) {
    const auto request = static_cast<u32>(trap.argument(1));
    const UniqueFd fd =
        preload::is_handled_by_vfs(request) ? UniqueFd() : trap.descriptor(trap.int_argument(0));
    if (!fd) return pass;
    const auto file = preload::identify(fd.get());
    if (!file)
        return _IOC_TYPE(request) == DMA_BUF_BASE ? dma_buf_ioctl(trap, fd.get(), request) : pass;
    if (major(file->rdev) == wire::udmabuf_major) return udmabuf_ioctl(trap, fd.get(), request);
    if (major(file->rdev) == wire::dma_heap_major) return dma_heap_ioctl(trap, fd.get(), request);
    return node_ioctl(trap, fd.get(), *file, request);
}

constexpr SystemCall file_control(u64 command) {
    return {SYS_fcntl, control_file, {{1, UINT32_MAX, command}}};
}

}  // namespace

std::span<const SystemCall> file_calls() {
    static constexpr SystemCall calls[] = {{SYS_ioctl, ioctl_call},
                                           {SYS_mmap, map_node, {{3, MAP_ANONYMOUS, 0}}},
                                           {SYS_read, read_call},
                                           {SYS_pread64, plain_call},
                                           {SYS_write, plain_call},
                                           {SYS_pwrite64, plain_call},
                                           {SYS_flock, plain_call},
                                           {SYS_fallocate, plain_call},
                                           {SYS_shutdown, plain_call},
                                           {SYS_readv, vector_call},
                                           {SYS_preadv, vector_call},
                                           {SYS_preadv2, vector_call},
                                           {SYS_writev, vector_call},
                                           {SYS_pwritev, vector_call},
                                           {SYS_pwritev2, vector_call},
                                           {SYS_sendfile, splicing_call<0, 1>},
                                           {SYS_splice, splicing_call<0, 2>},
                                           file_control(F_GETFL),
                                           file_control(F_SETFL),
                                           file_control(F_GETLK),
                                           file_control(F_SETLK),
                                           file_control(F_SETLKW),
                                           file_control(F_OFD_GETLK),
                                           file_control(F_OFD_SETLK),
                                           file_control(F_OFD_SETLKW)};
    return calls;
}

}  // namespace subdevsim::supervisor
