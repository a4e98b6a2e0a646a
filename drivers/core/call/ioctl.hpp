#pragma once

#include <cassert>
#include <cstring>

#include "drivers/base/refusal.hpp"
#include "drivers/core/call/call.hpp"
#include "drivers/core/call/ioctl_table.hpp"
#include "drivers/core/call/test_rig.hpp"

namespace subdevsim {

// One attempt at a call, as its handler sees it: private copies of the argument and its array.
class Ioctl {
public:
    explicit Ioctl(Call& call);

    const Call& call() const { return call_; }
    u32 request() const { return call_.request(); }
    // Refuses with ENOTTY unless the node has a handler and the entity, if any, offers the ioctl.
    const IoctlRow& offered_row(const Entity* entity) const;

    std::optional<Range> missing_argument() const;
    // Copies in the argument and its array, as the row of the ioctl describes them.
    void decode();

    template <class T>
    T& argument() {
        assert(argument_.size() == sizeof(T));
        return *reinterpret_cast<T*>(argument_.data());
    }
    template <class T>
    std::span<T> array() {
        return {reinterpret_cast<T*>(array_.data()), array_.size() / sizeof(T)};
    }

    // Memory whose place or size only the handler can work out.
    const Bytes& read(Range range) const;
    void write(u64 address, Bytes bytes);
    void write(Store store) { answer_.stores.push_back(std::move(store)); }
    template <class T>
    void write_array(u64 address, const std::vector<T>& items) {
        const auto* first = reinterpret_cast<const u8*>(items.data());
        write(address, Bytes(first, first + items.size() * sizeof(T)));
    }

    // Our copy of one of the client's descriptors, which lasts as long as the call.
    int descriptor(int number) const;
    // The open node behind one of the client's descriptors, or null. A call can ask for one.
    OpenFile* file(int number) const;
    void hand_out(Handout handout) { answer_.handout = std::move(handout); }

    [[noreturn]] void unsupported() const;

    // The argument as the client gave it, and as it goes back.
    ArgumentView given() const;
    ArgumentView returned(const Answer& answer) const;

    Answer succeed();
    Answer fail(int error, std::string reason);

private:
    Call& call_;
    const IoctlRow* row_;
    // As in the kernel, memory is copied even for an ioctl that belongs to another kind of node.
    const IoctlRow* layout_;
    Bytes argument_;
    Bytes array_;
    u64 array_address_ = 0;
    std::span<const u8> given_array_;
    bool decoded_ = false;
    Answer answer_;
};

template <class T>
void clear(T& field) {
    std::memset(&field, 0, sizeof field);
}

}  // namespace subdevsim
