// An input chooses an ISP with its sizes and formats, and then edits its parameters between frames.
#include <cstring>

#include "tests/fuzz/isps.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

constexpr int most_edited_frames = 6;

void edit_field(Input& input, std::span<u8> field) {
    const size_t width = std::min(size_t{1} << input.below(3), field.size());
    const size_t place =
        (size_t{input.byte()} << 8 | input.byte()) % (field.size() / width) * width;
    u32 value = 0;
    std::memcpy(&value, &field[place], width);
    const u32 kind = input.below(4);
    if (kind == 0)
        value += input.below(17) - 8;
    else if (kind == 1)
        value ^= 1U << input.below(8 * width);
    else
        value = input.number();
    // A table shows its extremes only if all of it has them.
    const size_t end = kind == 3 ? field.size() : place + width;
    for (size_t at = place; at + width <= end; at += width) std::memcpy(&field[at], &value, width);
}

// Returns whether a capture node has got a picture.
bool run_job(Client& client, const RunningIsp& isp, const Bytes& configuration,
             const std::string& goal) {
    static const std::string samples = noise(1, 1 << 17);
    if (isp.parameters)
        client.feed(*isp.parameters, configuration);
    else
        isp.set_controls(configuration);
    if (isp.input) client.feed(*isp.input, as_input(samples));
    bool has_picture = false;
    for (const auto& [node, is_blank] : client.take_frames()) {
        has_picture |= !node->is_metadata();
        if (!is_blank && !goal.empty())
            ++reach.goals[goal + (node->is_metadata() ? " statistics" : " picture")];
    }
    return has_picture;
}

void fuzz_params(std::span<const u8> bytes) {
    Input input(bytes);
    const IspFamily& family = input.pick(isp_families());
    on_bench(board_of(family), [&](Bench& bench) {
        bench.loop.is_worth_drawing = [] { return true; };  // all buffers are small
        Client client(bench);
        const RunningIsp isp = family.start(client, input);
        const bool works = run_job(client, isp, isp.configuration, "");
        Bytes edited = isp.configuration;
        for (int frame = 0; frame < most_edited_frames && !input.empty(); ++frame) {
            if (input.below(2)) edited = isp.configuration;
            for (u32 edits = 1 + input.below(4); edits > 0; --edits) {
                const auto [offset, size] = input.pick(isp.fields);
                edit_field(input, std::span(edited).subspan(offset, size));
            }
            Bytes sent = edited;
            if (input.rarely()) sent.resize(1 + input.number() % (sent.size() + 16));
            run_job(client, isp, sent, std::string(family.name));
        }
        require(!works || run_job(client, isp, isp.configuration, ""),
                "valid parameters give a picture, whatever came before them");
    });
}

// Zeros choose the usual sizes and formats, and the least of edits.
std::vector<std::string> params_seeds() {
    std::vector<std::string> seeds;
    for (u32 family = 0; family < isp_families().size(); ++family) {
        const std::string choice(1, static_cast<char>(family));
        seeds.push_back(choice + std::string(32, 0));
        for (u32 i = 0; i < 8; ++i) seeds.push_back(choice + noise(8 * family + i, 120));
    }
    return seeds;
}

}  // namespace

Target params_target() {
    Target target{"params", fuzz_params, params_seeds, {}};
    for (const IspFamily& family : isp_families()) {
        target.goals.push_back(fmt::format("{} picture", family.name));
        if (family.has_statistics)
            target.goals.push_back(fmt::format("{} statistics", family.name));
    }
    return target;
}

}  // namespace subdevsim::fuzz
