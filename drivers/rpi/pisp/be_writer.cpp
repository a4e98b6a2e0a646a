#include "drivers/rpi/pisp/be_writer.hpp"

#include <libyuv/planar_functions.h>

#include <algorithm>
#include <cstring>

namespace subdevsim::pisp {
namespace {

void spread_samples(std::span<const u8> samples, u8* __restrict out, size_t step) {
    if (step == 1) return static_cast<void>(std::memcpy(out, samples.data(), samples.size()));
    for (const u8 sample : samples) {
        *out = sample;
        out += step;
    }
}

}  // namespace

std::vector<OutputWriter::Channel> OutputWriter::place_channels(u32 flags) {
    using Layout = ImageLayout;
    const u32 swap = flags & Layout::swapped ? 1 : 0;
    const u32 across = flags & (Layout::sampling_422 | Layout::sampling_420) ? 2 : 1;
    const u32 down = flags & Layout::sampling_420 ? 2 : 1;
    switch (flags & ~u32{Layout::swapped}) {
    case 0:
        return {{}};
    case Layout::depth_16:
        return {{0, 0, 2}};
    case Layout::three_channels:
        return {{0, 0, 3}, {0, 1, 3}, {0, 2, 3}};
    case Layout::three_channels | Layout::padded_to_32:
        return {{0, swap, 4}, {0, swap + 1, 4}, {0, swap + 2, 4}, {0, swap ? 0U : 3U, 4}};
    case Layout::three_channels | Layout::depth_16:
        return {{0, 0, 6}, {0, 2, 6}, {0, 4, 6}};
    case Layout::three_channels | Layout::sampling_422:
        return {{0, swap, 2}, {0, 1 - swap, 4, 2}, {0, 3 - swap, 4, 2}};
    case Layout::three_channels | Layout::semi_planar:
    case Layout::three_channels | Layout::semi_planar | Layout::sampling_422:
    case Layout::three_channels | Layout::semi_planar | Layout::sampling_420:
        // The hardware does not swap these. For NV21, libcamera swaps the matrix's rows.
        return {{}, {1, 0, 2, across, down}, {1, 1, 2, across, down}};
    case Layout::three_channels | Layout::planar:
    case Layout::three_channels | Layout::planar | Layout::sampling_422:
    case Layout::three_channels | Layout::planar | Layout::sampling_420:
        return {{}, {1, 0, 1, across, down}, {2, 0, 1, across, down}};
    default:
        return {};
    }
}

std::optional<OutputWriter> OutputWriter::of(const BackEndConfig& config, u32 output,
                                             const VideoFormat& node) {
    const BackEndConfig::Output& out = config.outputs[output];
    OutputWriter writer;
    writer.layout_ = out.layout;
    writer.rooms_ = plane_rooms(node);
    writer.channels_ = place_channels(out.layout.flags);
    if (!has_usable_size(out.layout) || writer.channels_.empty()) return std::nullopt;

    const BackEndConfig::Matrix& matrix = config.conversions[output];
    for (size_t i = 0; i < writer.channels_.size(); ++i) {
        Channel& channel = writer.channels_[i];
        const u64 stride = writer.stride_of(channel);
        if (channel.plane >= writer.rooms_.size() ||
            u64{out.layout.width} / channel.across * channel.step > stride ||
            out.layout.height / channel.down * stride > writer.rooms_[channel.plane].size)
            return std::nullopt;
        if (i == 3) {  // the padding is opaque
            channel.mix.lowest = 255;
            continue;
        }
        std::array<s16, 3> weights{};
        weights[i] = one;
        s32 offset = 0;
        if (config.has(BackEndConfig::conversion_block, output)) {
            std::copy_n(&matrix.weights[3 * i], 3, weights.begin());
            offset = matrix.offsets[i] / 256;
        }
        channel.mix = {weights[0],
                       weights[1],
                       weights[2],
                       offset + 512,
                       static_cast<u8>(out.limits[i > 0][0] >> 8),
                       static_cast<u8>(out.limits[i > 0][1] >> 8)};
    }
    return writer;
}

u32 OutputWriter::stride_of(const Channel& channel) const {
    return channel.plane == 0 ? layout_.stride : layout_.chroma_stride;
}

u8* OutputWriter::row_of(const Channel& channel, std::span<u8* const> memory, u32 y) const {
    const PlaneRoom& room = rooms_[channel.plane];
    return memory[room.memory_plane] + room.offset + size_t{y / channel.down} * stride_of(channel) +
           channel.first_byte;
}

void OutputWriter::write(Rows rgb, std::span<u8* const> memory) const {
    // Both bytes of a word hold the level.
    const bool has_words = (layout_.flags & ImageLayout::depth_mask) != 0;
    // Only the second and the third channel are ever subsampled, and then alike.
    const bool has_blocks = channels_.back().across == 2;
    std::vector<u8> samples(layout_.width), first(layout_.width / 2), second(layout_.width / 2);
    for (u32 y = 0; y < layout_.height; ++y) {
        for (const Channel& channel :
             std::span(channels_).first(has_blocks ? 1 : channels_.size())) {
            mix_channel(channel.mix, rgb.row<u32>(y), samples.data(), samples.size());
            spread_samples(samples, row_of(channel, memory, y), channel.step);
            if (has_words) spread_samples(samples, row_of(channel, memory, y) + 1, channel.step);
        }
        if (!has_blocks || (y + 1) % channels_[1].down != 0) continue;
        mix_block_channels({channels_[1].mix, channels_[2].mix},
                           rgb.row<u32>(y + 1 - channels_[1].down), rgb.row<u32>(y),
                           {first.data(), second.data()}, first.size());
        u8* const firsts = row_of(channels_[1], memory, y);
        u8* const seconds = row_of(channels_[2], memory, y);
        if (channels_[1].step == 2) {
            libyuv::MergeUVPlane((firsts < seconds ? first : second).data(), 0,
                                 (firsts < seconds ? second : first).data(), 0,
                                 std::min(firsts, seconds), 0, static_cast<int>(first.size()), 1);
        } else {
            spread_samples(first, firsts, channels_[1].step);
            spread_samples(second, seconds, channels_[2].step);
        }
    }
}

}  // namespace subdevsim::pisp
