#include "tools/snapshot/digital_video.hpp"

#include <linux/v4l2-subdev.h>

#include <numeric>
#include <optional>

#include "drivers/bridges/dv_text.hpp"
#include "drivers/bridges/edid.hpp"

namespace subdevsim::snapshot {
namespace {

constexpr size_t descriptor_size = 18;
constexpr u8 serial_descriptor = 0xff;
constexpr u8 dummy_descriptor = 0x10;
constexpr u8 cta_extension = 0x02;
constexpr u8 display_id_extension = 0x70;

// The last byte makes the sum of all a multiple of 256.
void mend_checksum(std::span<u8> bytes) {
    bytes.back() = static_cast<u8>(0U - std::accumulate(bytes.begin(), bytes.end() - 1, 0U));
}

void clear_serial_descriptors(std::span<u8> block, size_t start) {
    for (; start + descriptor_size < block.size(); start += descriptor_size) {
        const auto descriptor = block.subspan(start, descriptor_size);
        if (descriptor[0] != 0 || descriptor[1] != 0 || descriptor[3] != serial_descriptor)
            continue;
        std::ranges::fill(descriptor, 0);
        descriptor[3] = dummy_descriptor;
    }
}

// A section has four bytes of header, then data blocks with three each, and then its checksum.
void clear_display_id_serial(std::span<u8> block) {
    const auto section = block.subspan(1, std::min<size_t>(block[2] + 5U, block.size() - 2));
    for (size_t at = 4; at + 12 < section.size(); at += 3U + section[at + 2]) {
        const bool identifies_product = section[at] == 0x00 || section[at] == 0x20;
        if (!identifies_product || section[at + 2] < 9) continue;
        std::ranges::fill(section.subspan(at + 8, 4), 0);
        mend_checksum(section);
    }
}

void clear_serials(std::span<u8> edid) {
    for (size_t start = 0; start < edid.size(); start += edid_block_size) {
        const auto block = edid.subspan(start, edid_block_size);
        const std::vector<u8> before(block.begin(), block.end());
        if (start == 0) {
            std::ranges::fill(block.subspan(12, 4), 0);
            clear_serial_descriptors(block, 54);
        } else if (block[0] == cta_extension && block[2] >= 4) {
            clear_serial_descriptors(block, block[2]);
        } else if (block[0] == display_id_extension) {
            clear_display_id_serial(block);
        }
        if (!std::ranges::equal(before, block)) mend_checksum(block);
    }
}

// Empty if the pad could have an EDID, but none is loaded.
std::optional<std::vector<u8>> read_edid(const RealNode& subdev, u32 pad) {
    v4l2_edid arg{};
    arg.pad = pad;
    if (!subdev.ask(VIDIOC_G_EDID, arg)) return std::nullopt;
    arg.blocks = std::min(arg.blocks, 256U);
    std::vector<u8> edid(arg.blocks * edid_block_size);
    arg.edid = edid.data();
    if (!edid.empty() && !subdev.ask(VIDIOC_G_EDID, arg)) return std::nullopt;
    edid.resize(std::min(edid.size(), arg.blocks * edid_block_size));
    return edid;
}

}  // namespace

Keys describe_edid(const RealNode& subdev, u32 pads, const Context& context) {
    std::optional<std::vector<u8>> first;
    for (u32 pad = 0; pad < pads; ++pad) {
        const auto edid = read_edid(subdev, pad);
        if (!first)
            first = edid;
        else if (edid && edid != first)
            context.warn("the EDID of pad {} is left out, as a bridge has only one", pad);
    }
    if (!first) return {};
    if (!context.keeps_serials) clear_serials(*first);
    if (first->empty()) return Keys().add("edid", "none");
    Texts lines;
    for (size_t start = 0; start < first->size(); start += 32)
        lines.push_back(edid_text(std::span(*first).subspan(start, 32)));
    return Keys().add("edid", '"' + join(lines, "\n") + '"');
}

Keys describe_timings(const RealNode& subdev, u32 pad) {
    Keys keys;
    v4l2_dv_timings_cap cap{};
    cap.pad = pad;
    if (subdev.ask(VIDIOC_SUBDEV_DV_TIMINGS_CAP, cap)) keys.add("caps", quote(to_text(cap)));

    v4l2_dv_timings timings{};
    if (subdev.ask(VIDIOC_SUBDEV_QUERY_DV_TIMINGS, timings))
        keys.add("detect", quote(exact_text(timings)));
    else if (errno == ENOLINK || errno == ENOLCK || errno == ERANGE)
        keys.add("query", errno == ENOLINK  ? "no-link"
                          : errno == ENOLCK ? "no-lock"
                                            : "out-of-range");

    timings = {};
    if (subdev.ask(VIDIOC_SUBDEV_G_DV_TIMINGS, timings))
        keys.add("current", quote(exact_text(timings)));
    return keys;
}

}  // namespace subdevsim::snapshot
