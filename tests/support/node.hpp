#pragma once

#include "drivers/base/unique_fd.hpp"
#include "tests/support/test.hpp"

namespace subdevsim::test {

// An open device node. The typed helpers of the derived classes throw if their ioctl fails.
class OpenNode {
public:
    explicit OpenNode(const std::string& path, int flags = O_RDWR);
    explicit OpenNode(UniqueFd fd) : fd_(std::move(fd)) {}

    int fd() const { return fd_.get(); }
    // These return the errno, or 0.
    int call_at(u32 request, const void* address) const;
    template <class Argument>
    int call(u32 request, Argument&& argument) const {
        return call_at(request, &argument);
    }
    // Returns what the ioctl wrote back.
    template <class Argument>
    Argument ask(u32 request, Argument argument) const {
        expect_success(request, call(request, argument));
        return argument;
    }
    // Counts `index` up until EINVAL.
    template <class Argument>
    std::vector<Argument> enumerate(u32 request, Argument query) const {
        std::vector<Argument> entries;
        for (query.index = 0;; ++query.index) {
            Argument entry = query;
            const int error = call(request, entry);
            if (error == EINVAL) return entries;
            expect_success(request, error);
            entries.push_back(entry);
        }
    }

private:
    static void expect_success(u32 request, int error);

    UniqueFd fd_;
};

template <class T>
void fill_with_junk(T& object) {
    std::memset(&object, 0xa5, sizeof object);
}

template <class T>
bool is_zero(const T& object) {
    const auto* bytes = reinterpret_cast<const u8*>(&object);
    return std::all_of(bytes, bytes + sizeof object, [](u8 byte) { return byte == 0; });
}

inline u64 address_of(const void* pointer) {
    return reinterpret_cast<u64>(pointer);
}

}  // namespace subdevsim::test
