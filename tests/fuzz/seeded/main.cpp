// Runs a fuzz target on its seeds and on a fixed series of their mutations. It needs no
// instrumented engine, so it is quick enough for every test run.
#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <utility>

#include "drivers/catalog/builtin_boards.hpp"
#include "tests/fuzz/ioctls.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

std::string mutated(const std::vector<std::string>& seeds, u32 round) {
    std::mt19937 random(round);
    const auto below = [&](size_t count) { return count ? random() % count : 0; };
    std::string text = seeds[round % seeds.size()];
    for (size_t edits = 1 + below(3); edits > 0 && !text.empty(); --edits) {
        const size_t at = below(text.size());
        switch (below(4)) {
        case 0:
            text[at] = static_cast<char>(random());
            break;
        case 1:
            text.erase(at, below(16));
            break;
        case 2: {
            const std::string& other = seeds[below(seeds.size())];
            const size_t from = below(other.size());
            text.insert(at, other, from, below(64));
            break;
        }
        default: {  // leaves a text well formed, so that it gets past the parser
            constexpr const char* numbers[] = {"0", "1", "7", "65536", "2147483647", "4294967295"};
            const size_t first = std::min(text.find_first_of("0123456789", at), text.size());
            text.replace(first, text.find_first_not_of("0123456789", first) - first,
                         numbers[below(std::size(numbers))]);
        }
        }
    }
    return text;
}

// Otherwise the fuzzer would pass a board without ever running its pixel code.
void check_boards_draw(const Target& ioctls) {
    const auto boards = builtin_boards();
    std::string idle;
    for (size_t i = 0; i < boards.size(); ++i) {
        const auto before = reach.frames;
        for (const bool sets_up : {false, true})
            ioctls.run(as_input(static_cast<char>(i) + streaming_script(sets_up)));
        // Its modes fit only its real array.
        if (reach.frames == before && boards[i].name != "imx219")
            idle += fmt::format(" {}", boards[i].name);
    }
    if (!idle.empty()) throw std::runtime_error("no frame was drawn on:" + idle);
}

// Prints how often each goal has been reached since the last check, and throws if one has not.
void check_goals(const Target& target, const std::string& inputs) {
    Reach reached = std::exchange(reach, {});
    reached.goals["call"] = reached.successes;
    reached.goals["frame"] = reached.frames;
    fmt::print("{}, {}:\n", target.name, inputs);
    for (const std::string& goal : target.goals)
        fmt::print("  {:6} {}\n", reached.goals[goal], goal);
    for (const std::string& goal : target.goals)
        if (reached.goals[goal] == 0)
            throw std::runtime_error(fmt::format("none of the {} reaches: {}", inputs, goal));
}

void run_rounds(const Target& target, u32 rounds) {
    const auto seeds = target.seeds();
    for (u32 round = 0; round < seeds.size() + rounds; ++round) {
        if (round == seeds.size()) check_goals(target, fmt::format("{} seeds", seeds.size()));
        try {
            target.run(as_input(round < seeds.size() ? seeds[round] : mutated(seeds, round)));
        } catch (const std::exception& error) {
            throw std::runtime_error(fmt::format("round {}: {}", round, error.what()));
        }
    }
    check_goals(target, fmt::format("{} mutations", rounds));
    if (target.name == "ioctls") check_boards_draw(target);
}

}  // namespace
}  // namespace subdevsim::fuzz

int main(int argc, char** argv) try {
    using namespace subdevsim;
    if (argc != 3) throw std::runtime_error("usage: fuzz_seeded TARGET ROUNDS");
    fuzz::run_rounds(fuzz::find_target(argv[1]), static_cast<u32>(std::stoul(argv[2])));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
