// An input is an EDID or DV timings, as bytes or as text. Its first letter says which.
#include "drivers/bridges/edid.hpp"

#include <cstring>
#include <numeric>

#include "drivers/bridges/dv_text.hpp"
#include "drivers/bridges/dv_timings.hpp"
#include "tests/fuzz/client.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

enum Subject : char {
    edid_bytes = 'E',
    edid_digits = 'e',
    timings_bytes = 'T',
    timings_words = 't',
    limits_words = 'l'
};

constexpr char bridge_name[] = "tc358743 10-000f";
constexpr u32 bridge_edid_blocks = 8;

const Boards& hdmi_board() {
    static const Boards boards = Board::parse(std::string(builtin_named("hdmi").yaml), "fuzz");
    return boards;
}

Boards hdmi_board_with_edid(std::string_view text) {
    std::string scalar;
    for (const u8 byte : as_input(text)) scalar += fmt::format("\\x{:02x}", byte);
    std::string yaml(builtin_named("hdmi").yaml);
    replace_all(yaml, "    pads:", fmt::format("    edid: \"{}\"\n    pads:", scalar));
    return Board::parse(yaml, "fuzz");
}

Bytes read_edid(Client& client, const Entity& entity, u32 first_block = 0) {
    constexpr u32 most_blocks = 256;
    Bytes edid(most_blocks * edid_block_size);
    v4l2_edid argument{0, first_block, most_blocks, {}, edid.data()};
    const bool has_blocks = client.call(entity, VIDIOC_G_EDID, argument) == 0;
    edid.resize(has_blocks ? argument.blocks * edid_block_size : 0);
    return edid;
}

// Returns whether the board is accepted.
bool try_edid_in_board(std::string_view text) try {
    on_bench(hdmi_board_with_edid(text), [&](Bench& bench) {
        Client client(bench);
        std::string given = lowercase(text);
        std::string found = edid_text(read_edid(client, client.entity(bridge_name)));
        for (std::string* digits : {&given, &found})
            std::erase_if(*digits, [](u8 letter) { return std::isspace(letter); });
        require(found == (given == "none" ? "" : given), "G_EDID gives the board's EDID");
    });
    ++reach.goals["an EDID in a board"];
    return true;
} catch (const BoardError& error) {
    require(std::string_view(error.what()).starts_with("fuzz:"), "a message has its place");
    return false;
}

void try_edid_bytes(std::string_view bytes) {
    Bytes edid(bytes.begin(), bytes.end());
    const auto blocks = static_cast<u32>((edid.size() + edid_block_size - 1) / edid_block_size);
    edid.resize(blocks * edid_block_size);
    int error = 0;
    on_bench(hdmi_board(), [&](Bench& bench) {
        Client client(bench);
        const Entity& bridge = client.entity(bridge_name);
        const Entity& capture = client.entity("Capture");
        const Bytes before = read_edid(client, bridge);
        error = client.call(bytes.size() % 2 ? bridge : capture, VIDIOC_S_EDID,
                            v4l2_edid{0, 0, blocks, {}, edid.data()});
        const Bytes& expected = error ? before : edid;
        require(read_edid(client, bridge) == expected, "S_EDID writes all or nothing");
        const auto extensions = std::span(expected).subspan(expected.empty() ? 0 : edid_block_size);
        require(std::ranges::equal(read_edid(client, capture, 1), extensions),
                "G_EDID starts at the block that is asked for");
    });
    if (blocks == 0 || blocks > bridge_edid_blocks) return;
    require(try_edid_in_board(edid_text(edid)) == (error == 0), "boards and S_EDID refuse alike");
    ++reach.goals[error ? "a bad CEC address" : "an EDID that is set"];
}

void try_timings(const v4l2_dv_timings& timings) {
    on_bench(hdmi_board(), [&](Bench& bench) {
        Client client(bench);
        const Entity& bridge = client.entity(bridge_name);
        if (client.call(bridge, VIDIOC_S_DV_TIMINGS, v4l2_dv_timings{timings}) != 0) return;
        v4l2_dv_timings kept{};
        require(client.call(bridge, VIDIOC_G_DV_TIMINGS, kept) == 0 && timings_match(kept, timings),
                "G_DV_TIMINGS gives what was set");
        require(client.video("Capture").format().size == active_size(timings),
                "the format follows the timings");
        // A snapshot writes them like this. Its text has only yes or no for interlacing.
        kept.bt.interlaced = kept.bt.interlaced != 0;
        require(timings_match(parse_timings(exact_text(kept)), kept), "timings survive their text");
        ++reach.goals["timings that are set"];
    });
}

template <class Value>
std::optional<Value> parsed(Value (*parse)(std::string_view), std::string_view text) try {
    return parse(text);
} catch (const std::runtime_error&) {
    return std::nullopt;
}

void try_timings_text(std::string_view text) {
    const auto timings = parsed(parse_timings, text);
    if (!timings) return;
    ++reach.goals["timings as text"];
    if (const auto again = parsed(parse_timings, exact_text(*timings)))
        require(std::memcmp(&again->bt, &timings->bt, sizeof again->bt) == 0,
                "timings survive their text");
    try_timings(*timings);
}

void check_edid_is_sound(const Bytes& edid) {
    require(edid.size() == 2 * edid_block_size && edid_defect(edid).empty(), "our EDID is valid");
    for (const auto block :
         {std::span(edid).first(edid_block_size), std::span(edid).last(edid_block_size)})
        require(std::accumulate(block.begin(), block.end(), 0) % 256 == 0, "a block sums to zero");
    const auto extension = std::span(edid).last(edid_block_size);
    size_t at = 4;
    while (at < extension[2]) at += 1 + (extension[at] & 0x1fU);
    require(at == extension[2], "the data blocks end where the extension says");
}

void try_limits_text(std::string_view text) {
    const auto limits = parsed(parse_timings_cap, text);
    if (!limits) return;
    ++reach.goals["limits as text"];
    const v4l2_dv_timings_cap again = parse_timings_cap(to_text(*limits));
    require(std::memcmp(&again.bt, &limits->bt, sizeof again.bt) == 0, "limits survive their text");
    check_edid_is_sound(edid_for(*limits));
}

void fuzz_edid(std::span<const u8> bytes) {
    if (bytes.empty()) return;
    const std::string rest(bytes.begin() + 1, bytes.end());
    v4l2_dv_timings timings{};
    switch (bytes.front()) {
    case edid_digits:
        try_edid_in_board(rest);
        break;
    case timings_bytes:
        std::memcpy(&timings, rest.data(), std::min(sizeof timings, rest.size()));
        try_timings(timings);
        break;
    case timings_words:
        try_timings_text(rest);
        break;
    case limits_words:
        try_limits_text(rest);
        break;
    default:
        try_edid_bytes(rest);
    }
}

std::vector<std::string> edid_seeds() {
    const auto seed = [](char subject, std::string_view text) {
        return subject + std::string(text);
    };
    const Bytes edid = edid_for(widest_cap());
    const std::string good(edid.begin(), edid.end());
    std::string bad_address = good;
    bad_address[good.find("\x03\x0c", edid_block_size) + 4] = 1;
    const v4l2_dv_timings timings = parse_timings("1280x720p60");
    return {seed(edid_bytes, good),
            seed(edid_bytes, good.substr(0, edid_block_size)),
            seed(edid_bytes, good + good + good + good + good),
            seed(edid_bytes, bad_address),
            seed(edid_digits, edid_text(edid)),
            seed(edid_digits, "None"),
            seed(timings_bytes, {reinterpret_cast<const char*>(&timings), sizeof timings}),
            seed(timings_words, "1920x1080p59.94"),
            seed(timings_words, "1920x1080i60"),
            seed(timings_words, "1024x600p60 (1344x635)"),
            seed(timings_words, to_text(timings)),
            seed(timings_words,
                 "640x480i30 (800x525) stds:CVT,0x40 flags:reduced-fps,half-line clock:25175000 "
                 "h:16/96/48 v:2/5/15 il:2/5/16 positive:vsync,hsync aspect:4/3 vics:1/0"),
            seed(limits_words, to_text(widest_cap())),
            seed(limits_words,
                 "min:640x350@13000000 max:1920x1200@165000000 stds:CEA-861,DMT,GTF "
                 "caps:progressive,reduced-blanking,custom")};
}

}  // namespace

Target edid_target() {
    return {"edid",
            fuzz_edid,
            edid_seeds,
            {"an EDID that is set", "a bad CEC address", "an EDID in a board",
             "timings that are set", "timings as text", "limits as text"}};
}

}  // namespace subdevsim::fuzz
