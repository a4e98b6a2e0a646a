#pragma once

#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "drivers/core/call/call.hpp"

namespace subdevsim::fuzz {

// Each throws, or crashes, if it has found a fault.
void fuzz_ioctls(std::span<const u8> bytes);
void fuzz_wire(std::span<const u8> bytes);
void fuzz_board(std::span<const u8> bytes);
void fuzz_dump(std::span<const u8> bytes);

struct Target {
    std::string_view name;
    void (*run)(std::span<const u8>);
    std::vector<std::string> (*own_seeds)();
    // What its inputs have to reach. Otherwise it could pass without running the code it is for.
    std::vector<std::string> goals = {"call", "frame"};

    // Its own, and then the files of corpus/NAME, which once went wrong.
    std::vector<std::string> seeds() const;
};
Target params_target();
Target scenes_target();
Target footage_target();
Target edid_target();
Target paths_target();
const Target& find_target(std::string_view name);

// How deep the inputs have got, so that a target that only scratches the surface is noticed.
struct Reach {
    u64 successes = 0;  // calls
    u64 frames = 0;
    std::map<std::string, u64> goals;
};
inline Reach reach;

inline void require(bool holds, const char* promise) {
    if (!holds) throw std::logic_error(std::string("broken promise: ") + promise);
}

// The same for the same seed, everywhere.
std::string noise(u32 seed, size_t size);

inline std::span<const u8> as_input(std::string_view text) {
    return {reinterpret_cast<const u8*>(text.data()), text.size()};
}

}  // namespace subdevsim::fuzz
