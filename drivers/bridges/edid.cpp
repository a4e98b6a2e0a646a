#include "drivers/bridges/edid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "drivers/base/text.hpp"
#include "drivers/bridges/dv_text.hpp"
#include "drivers/bridges/dv_timings.hpp"

namespace subdevsim {
namespace {

constexpr size_t most_edid_blocks = 256;
constexpr size_t extension_count_offset = 126;
constexpr u8 cea_extension_tag = 2;
constexpr u8 cea_revision = 3;
constexpr u32 audio_tag = 1;
constexpr u32 video_tag = 2;
constexpr u32 vendor_tag = 3;
constexpr u32 speaker_tag = 4;
constexpr u8 hdmi_vendor[] = {0x03, 0x0c, 0x00};

// Takes the low byte of each value.
void append_bytes(std::vector<u8>& block, const std::vector<u32>& values) {
    for (const u32 value : values) block.push_back(static_cast<u8>(value));
}

void end_edid_block(std::vector<u8>& block) {
    block.resize(edid_block_size - 1);
    block.push_back(static_cast<u8>(-std::accumulate(block.begin(), block.end(), 0)));
}

// Of progressive timings with positive syncs and short porches.
void append_detailed_timings(std::vector<u8>& block, const v4l2_bt_timings& bt) {
    const auto clock = static_cast<u32>(bt.pixelclock / 10'000);
    const u32 columns = V4L2_DV_BT_BLANKING_WIDTH(&bt);
    const u32 lines = V4L2_DV_BT_BLANKING_HEIGHT(&bt);
    append_bytes(block, {clock, clock >> 8});
    append_bytes(block, {bt.width, columns, bt.width >> 8 << 4 | columns >> 8});
    append_bytes(block, {bt.height, lines, bt.height >> 8 << 4 | lines >> 8});
    append_bytes(block, {bt.hfrontporch, bt.hsync, bt.vfrontporch << 4 | bt.vsync, 0});
    append_bytes(block, {0, 0, 0, 0, 0, 0x1e});  // no size and no border
}

std::vector<u8> base_edid_block() {
    std::vector<u8> block;
    append_bytes(block, {0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0});
    append_bytes(block, {0x31, 0xd8, 1, 0, 0, 0, 0, 0, 0, 34});  // "LNX", product 1, of 2024
    append_bytes(block, {1, 3, 0x80, 0, 0, 120, 0x0e});  // EDID 1.3, digital, gamma 2.2, sRGB
    append_bytes(block,
                 {0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54});  // its colours
    append_bytes(block, {0x20, 0, 0});  // 640x480p60, which HDMI demands
    block.insert(block.end(), 16, 1);   // no further timings
    append_detailed_timings(block, parse_timings("1280x720p60").bt);
    append_bytes(block, {0, 0, 0, 0xfd, 0, 23, 85, 15, 135, 60, 0});  // Hz, kHz and 10 MHz
    for (const char letter : std::string_view("\n      ")) block.push_back(static_cast<u8>(letter));
    append_bytes(block, {0, 0, 0, 0xfc, 0});
    for (const char letter : std::string_view("subdevsim\n   "))
        block.push_back(static_cast<u8>(letter));
    append_bytes(block, {0, 0, 0, 0x10});  // an unused descriptor
    block.resize(extension_count_offset);
    block.push_back(1);
    end_edid_block(block);
    return block;
}

std::vector<u8> cea_edid_block(const v4l2_dv_timings_cap& cap) {
    std::vector<u8> block = {cea_extension_tag, cea_revision, 0, 0xf0};  // audio and YCbCr
    const auto append_data = [&](u32 tag, const std::vector<u32>& data) {
        append_bytes(block, {tag << 5 | static_cast<u32>(data.size())});
        append_bytes(block, data);
    };
    std::vector<u32> video_codes;
    for (const v4l2_dv_timings& timings : standard_timings())
        if (timings.bt.cea861_vic && is_within(timings, cap))
            video_codes.push_back(timings.bt.cea861_vic);
    append_data(video_tag, video_codes);
    append_data(audio_tag, {0x09, 0x07, 0x07});  // two PCM channels, up to 48 kHz and 24 bits
    append_data(speaker_tag, {1, 0, 0});
    append_data(vendor_tag,
                {hdmi_vendor[0], hdmi_vendor[1], hdmi_vendor[2], 0x10, 0});  // at 1.0.0.0
    block[2] = static_cast<u8>(block.size());
    end_edid_block(block);
    return block;
}

std::optional<u32> cec_address_in(std::span<const u8> block) {
    if (block[0] != cea_extension_tag || block[1] != cea_revision) return std::nullopt;
    const size_t end = block[2] & 0x7f;
    for (size_t at = 4; at < end; at += 1 + (block[at] & 0x1fU)) {
        const size_t length = block[at] & 0x1f;
        if (block[at] >> 5 == vendor_tag && length >= 5 && at + length <= end &&
            std::ranges::equal(block.subspan(at + 1, 3), hdmi_vendor))
            return block[at + 4] << 8 | block[at + 5];
    }
    return std::nullopt;
}

// An address is a path from the display, which its first zero ends.
std::string cec_address_defect(u32 address) {
    const std::string digits = fmt::format("{:04x}", address);
    if (digits.find_first_not_of('0', digits.find('0')) == std::string::npos) return {};
    return fmt::format("the EDID's CEC address {}.{}.{}.{} goes on after a zero", digits[0],
                       digits[1], digits[2], digits[3]);
}

}  // namespace

std::vector<u8> edid_for(const v4l2_dv_timings_cap& cap) {
    std::vector<u8> edid = base_edid_block();
    const std::vector<u8> extension = cea_edid_block(cap);
    edid.insert(edid.end(), extension.begin(), extension.end());
    return edid;
}

std::string edid_defect(std::span<const u8> edid) {
    const size_t blocks = edid.size() / edid_block_size;
    for (size_t block = 1; block < blocks && block <= edid[extension_count_offset]; ++block)
        if (const auto address =
                cec_address_in(edid.subspan(block * edid_block_size, edid_block_size)))
            return cec_address_defect(*address);
    return {};
}

std::string edid_text(std::span<const u8> edid) {
    std::string text;
    for (size_t i = 0; i < edid.size(); ++i)
        text += fmt::format("{}{:02x}", i != 0 && i % 16 == 0 ? " " : "", edid[i]);
    return text;
}

std::vector<u8> parse_edid(std::string_view text) {
    std::string digits(text);
    std::erase_if(digits, [](unsigned char letter) { return std::isspace(letter); });
    if (const size_t bad = digits.find_first_not_of("0123456789abcdefABCDEF");
        bad != std::string::npos)
        throw std::runtime_error(fmt::format("an EDID is hex digits, but byte {} has {}", bad / 2,
                                             quote(digits.substr(bad, 8))));
    if (digits.size() % (2 * edid_block_size) != 0 ||
        digits.size() > 2 * edid_block_size * most_edid_blocks)
        throw std::runtime_error(
            fmt::format("an EDID is up to {} blocks of {} hex digits, but this has {} digits",
                        most_edid_blocks, 2 * edid_block_size, digits.size()));
    std::vector<u8> edid(digits.size() / 2);
    for (size_t i = 0; i < edid.size(); ++i)
        std::from_chars(digits.data() + 2 * i, digits.data() + 2 * i + 2, edid[i], 16);
    if (const std::string defect = edid_defect(edid); !defect.empty())
        throw std::runtime_error(defect);
    return edid;
}

}  // namespace subdevsim
