// What the preloaded library and the daemon say to each other, over SOCK_SEQPACKET sockets.
//
// A client makes one request at a time on a channel. A request about an open file carries that
// file's descriptor, which proves that the client holds it. The daemon may ask for memory and hand
// over memory any number of times, and ends with `done`. So the library knows no ioctl by name.
#pragma once

#include <sys/stat.h>

#include <array>
#include <atomic>
#include <cstring>
#include <type_traits>

#include "uapi/types.hpp"

namespace subdevsim::wire {

// Changes with anything in this file, so that a daemon turns away a library of another release.
inline constexpr u32 protocol = 0x53445307;
inline constexpr size_t max_payload = 64 << 10;

// An op that has fields has a struct of the same name below. After the arrow is what `done` brings.
enum class Op : u32 {
    // Requests.
    open,         // -> the file's descriptor
    ioctl,        // payload: the argument if it is readable -> the argument, and maybe a HandedOut
    read,         // -> Length
    map,          // -> the memory
    lock_file,    // -> a file that stands in for the node when locking
    monitor,      // -> a socket that gets the events
    command,      // payload: words separated by NUL -> a file of text, and its Length
    poll,         // -> Readiness, or a descriptor to wait on
    epoll_add,    // payload: ids -> EpollReady, which asks about the entry, and a flag to wait on
    epoll_drop,   // payload: ids -> nothing
    epoll_ready,  // -> Readiness
    mailbox,      // -> the memory of the channel's Mailbox

    // From the client, during a call.
    memory,      // the answer to `fetch`: the payload, or an error
    descriptor,  // the answer to `fetch_descriptor`, with none if it is not open
    stored,      // the answer to `confirm_stores`, with an error if one has failed
    interrupt,   // a signal has arrived

    // From the daemon.
    fetch,             // asks for memory
    fetch_descriptor,  // asks for a descriptor
    store,             // the next message is the bytes, with no header
    confirm_stores,    // asks how the stores since the last such question went
    done,              // an error, or the request's results

    // From the client, before a `command`. It has no answer.
    attach,  // payload: the name of the file whose descriptor comes with it
};

struct Open {
    static constexpr Op op = Op::open;
    u64 rdev;
    u64 flags;
};
struct Ioctl {
    static constexpr Op op = Op::ioctl;
    u64 request;
    u64 address;
    u64 file_key;  // names the file in the Mailbox from now on
};
struct Read {
    static constexpr Op op = Op::read;
    u64 address;
    u64 size;
};
struct Map {
    static constexpr Op op = Op::map;
    u64 offset;
    u64 length;
    s32 protection;
    s32 flags;
};
struct Monitor {
    static constexpr Op op = Op::monitor;
    u32 from_kernel;  // and not from udev
};
struct Poll {
    static constexpr Op op = Op::poll;
    u32 events;
    u32 will_wait;
};
// Only the client can see which entries an epoll set has. It lists their ids when it is asked to.
enum class Listing : u32 { not_made, attached, unavailable };
// ENOSPC asks for a listing of all the client's sets, which shows the entries of closed ones.
struct EpollAdd {
    static constexpr Op op = Op::epoll_add;
    s32 number;  // of the file's descriptor, since each of them can have an entry in a set
    Listing listing;
    u64 events;
    u64 client_data;
};
// ENOTUNIQ asks for a listing of the set.
struct EpollDrop {
    static constexpr Op op = Op::epoll_drop;
    s32 number;
    Listing listing;
};
struct EpollReady {
    static constexpr Op op = Op::epoll_ready;
    u64 id;
};
struct Fetch {
    static constexpr Op op = Op::fetch;
    u64 address;
    u64 size;
};
struct FetchDescriptor {
    static constexpr Op op = Op::fetch_descriptor;
    s32 number;
};
struct Store {
    static constexpr Op op = Op::store;
    u64 address;
    u64 size;
};

// Results.
struct HandedOut {
    u32 argument_offset;  // where the descriptor's number goes
    u32 close_on_exec;
};
struct Length {
    u64 bytes;
};
struct Readiness {
    u64 events;
    u64 client_data = 0;  // of an epoll entry
};

// Room for one of the structs above. They have no padding, so no stray byte is ever sent.
class Fields {
public:
    template <class Struct>
    static Fields of(const Struct& values) {
        static_assert(sizeof values <= sizeof bytes_ &&
                      std::has_unique_object_representations_v<Struct>);
        Fields fields;
        std::memcpy(fields.bytes_.data(), &values, sizeof values);
        return fields;
    }

    template <class Struct>
    Struct as() const {
        static_assert(sizeof(Struct) <= sizeof bytes_);
        Struct values{};
        std::memcpy(static_cast<void*>(&values), bytes_.data(), sizeof values);
        return values;
    }

private:
    std::array<u8, 24> bytes_{};
};

struct Header {
    Op op{};
    s32 error = 0;
    Fields fields{};
    u32 version = protocol;  // stays in this place, where every release looks for it
    s32 acts_for =
        0;  // the process whose call this is, if not the sender's; only owners may say so
};

template <class Struct>
Header header_for(const Struct& values) {
    return {Struct::op, 0, Fields::of(values)};
}

// A shortcut for simple ioctls in quick succession, with no system call to send or receive. It
// serves only files that have come by socket before, under the same key.
struct Mailbox {
    // The client may take back what is `asked`. What is `declined` has not been done.
    enum class Turn : u32 { idle, asked, taken, answered, declined };

    std::atomic<Turn> turn;
    std::atomic<u32> is_watched;
    std::atomic<u64> file_key;
    std::atomic<u32> request;
    s32 error;
    u32 returned_size;
    u8 argument[228];
};

// The rest of an epoll entry's 64 bits of data mark it as ours.
inline constexpr u64 epoll_id_mask = (u64{1} << 40) - 1;

// An open file is a socket with an abstract name that starts like this, so the kernel can say
// what a descriptor is even after exec. Fixed-width hex follows: device number, access mode, and
// a random part.
inline constexpr char file_name_prefix[] = "\0subdevsim-file:";
inline constexpr size_t file_name_prefix_size = sizeof file_name_prefix - 1;
inline constexpr size_t rdev_digits = 16;
// The digit of the access mode has room for two flags that a socket cannot hold.
inline constexpr int mode_has_dsync = 4;
inline constexpr int mode_has_sync = 8;

// The sender of udev events has a name that starts like this, followed by the digit of its netlink
// group. All of that fits a sockaddr_nl, which is the room that a monitor gives it.
inline constexpr char uevent_name_prefix[] = "\0sdsim-ue";
inline constexpr size_t uevent_name_prefix_size = sizeof uevent_name_prefix - 1;

// The folder with the daemon's additions to /dev, /sys and /run is its socket's path plus this.
inline constexpr char tree_suffix[] = ".d";
// A link to itself at the top of the tree, for paths that have to fail with ELOOP.
inline constexpr char tree_loop[] = "loop";
// In that folder a node is a sparse file of this mode, whose size is the device number.
inline constexpr mode_t placeholder_mode = S_IFREG | S_ISVTX | 0444;

// The library answers for /dev/udmabuf itself. This is its number: a misc device's.
inline constexpr u32 udmabuf_major = 10;
inline constexpr u32 udmabuf_minor = 250;
// So it does for the nodes in /dev/dma_heap.
inline constexpr u32 dma_heap_major = 121;

inline constexpr char socket_variable[] = "SUBDEVSIM_SOCKET";

}  // namespace subdevsim::wire
