#include "drivers/rpi/pisp/be_writer.hpp"

#include <algorithm>
#include <cstring>

#include "drivers/pixels/vectorized.hpp"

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
        return {{}, {1, swap, 2, across, down}, {1, 1 - swap, 2, across, down}};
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
            channel.lowest = 255;
            continue;
        }
        channel.weights[i] = one;
        if (config.has(BackEndConfig::conversion_block, output)) {
            std::copy_n(&matrix.weights[3 * i], 3, channel.weights.begin());
            channel.offset = matrix.offsets[i] / 256;
        }
        channel.lowest = out.limits[i > 0][0] >> 8;
        channel.highest = out.limits[i > 0][1] >> 8;
    }
    return writer;
}

u32 OutputWriter::stride_of(const Channel& channel) const {
    return channel.plane == 0 ? layout_.stride : layout_.chroma_stride;
}

void OutputWriter::convert_row(const Channel& channel, const Image& rgb, u32 top,
                               std::span<u8> out) {
    const u32* __restrict upper = rgb.row<u32>(top);
    const u32* __restrict lower = rgb.row<u32>(top + channel.down - 1);
    u8* __restrict samples = out.data();
    const size_t count = out.size();
    // It takes the sums of four pixels.
    const auto convert = [by = channel](u32 red_and_blue, u32 green) {
        const s32 sum = by.weights[0] * static_cast<s32>(red_and_blue >> 16) +
                        by.weights[1] * static_cast<s32>(green >> 8) +
                        by.weights[2] * static_cast<s32>(red_and_blue & 0xffff);
        const s32 level = (sum + 4 * by.offset + 2048) >> 12;
        return static_cast<u8>(std::min(std::max(level, by.lowest), by.highest));
    };
    if (channel.across == 1) {
        for (size_t x = 0; x < count; ++x)
            samples[x] = convert(4 * (upper[x] & 0xff00ff), 4 * (upper[x] & 0xff00));
        return;
    }
    for (size_t x = 0; x < count; ++x) {
        const auto sum = [&](u32 mask) {
            return (upper[2 * x] & mask) + (upper[2 * x + 1] & mask) + (lower[2 * x] & mask) +
                   (lower[2 * x + 1] & mask);
        };
        samples[x] = convert(sum(0xff00ff), sum(0xff00));
    }
}

void OutputWriter::write(const Image& rgb, std::span<u8* const> memory) const {
    // Both bytes of a word hold the level.
    const bool has_words = (layout_.flags & ImageLayout::depth_mask) != 0;
    std::vector<u8> samples;
    for (u32 y = 0; y < layout_.height; ++y) {
        for (const Channel& channel : channels_) {
            if (y % channel.down != 0 || y + channel.down > layout_.height) continue;
            samples.resize(layout_.width / channel.across);
            vectorized([&] { convert_row(channel, rgb, y, samples); });
            const PlaneRoom& room = rooms_[channel.plane];
            u8* row = memory[room.memory_plane] + room.offset +
                      size_t{y / channel.down} * stride_of(channel) + channel.first_byte;
            spread_samples(samples, row, channel.step);
            if (has_words) spread_samples(samples, row + 1, channel.step);
        }
    }
}

}  // namespace subdevsim::pisp
