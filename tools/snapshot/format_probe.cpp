#include "tools/snapshot/format_probe.hpp"

#include "drivers/core/call/abi_values.hpp"
#include "drivers/dma/dma_settings.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/setting_values.hpp"
#include "tools/snapshot/size_probe.hpp"

namespace subdevsim::snapshot {
namespace {

constexpr u32 largest_alignment = 4096;
constexpr Size largest_frame{16384, 16384};

bool fits_a_board(Size size) {
    return size.area() != 0 && size.area() <= most_frame_pixels &&
           std::max(size.width, size.height) <= max_image_side;
}

// A board has lists, so a range becomes its ends and the usual rates between them.
std::vector<Fraction> sample_intervals(const v4l2_frmival_stepwise& range) {
    const Fraction shortest = from_v4l2(range.min);
    const Fraction longest = from_v4l2(range.max);
    if (!shortest.valid() || !longest.valid()) return {};
    std::vector<Fraction> intervals{shortest};
    for (const u32 rate : {120U, 90U, 60U, 50U, 30U, 25U, 20U, 15U, 10U, 5U})
        if (1.0 / rate > shortest.value() && 1.0 / rate < longest.value())
            intervals.push_back({1, rate});
    if (longest != shortest) intervals.push_back(longest);
    return intervals;
}

class FormatProbe {
public:
    FormatProbe(const RealVideoNode& node, const PixelFormat& pixel, const FormatRequest& present,
                const Context& context)
        : node_(node), pixel_(pixel), present_(present), context_(context) {}

    ProbedFormat run(u32 flags, std::optional<Size> pad_size) {
        result_.fourcc = pixel_.fourcc;
        const auto usual = trial(present_.size);
        result_.is_taken = usual.has_value();
        u32 named = 0;
        for (const Named<u32>& flag : format_flag_names) named |= flags & flag.value;
        if (named) result_.own.add("flags", flag_list(named, format_flag_names));

        const auto listed = node_.sizes(pixel_.fourcc);
        const bool is_discrete = !listed.empty() && listed[0].type == V4L2_FRMSIZE_TYPE_DISCRETE;
        if (is_discrete && !node_.is_metadata()) add_discrete_sizes(listed);
        if (result_.discrete_sizes.empty()) add_range(listed, pad_size);
        if (!usual) return result_;
        if (pixel_.family != PixelFamily::compressed) add_stride(*usual);
        if (!node_.is_metadata())
            result_.color.add("colorimetry", quote(property_words(V4L2_FIELD_ANY, usual->color)));
        return result_;
    }

private:
    std::optional<FormatRequest> trial(Size size, u32 stride = 0) const {
        auto taken = node_.try_format({pixel_.fourcc, size, present_.field, {}, {{stride, 0}}});
        return taken && taken->fourcc == pixel_.fourcc ? taken : std::nullopt;
    }

    std::vector<Fraction> intervals(Size size) const {
        std::vector<Fraction> found;
        if (node_.is_output() || node_.is_metadata()) return found;
        for (const v4l2_frmivalenum& entry : node_.intervals(pixel_.fourcc, size)) {
            if (entry.type != V4L2_FRMIVAL_TYPE_DISCRETE) {
                context_.warn("its ranges of frame intervals become lists of the usual rates");
                return sample_intervals(entry.stepwise);
            }
            if (from_v4l2(entry.discrete).valid()) found.push_back(from_v4l2(entry.discrete));
        }
        return found;
    }

    void add_discrete_sizes(const std::vector<v4l2_frmsizeenum>& listed) {
        Texts items;
        for (const v4l2_frmsizeenum& entry : listed) {
            const Size size{entry.discrete.width, entry.discrete.height};
            if (!fits_a_board(size) || std::ranges::count(result_.discrete_sizes, size)) {
                context_.warn("{} lists {} twice, or it is no possible size",
                              uapi::fourcc_name(pixel_.fourcc), to_string(size));
                continue;
            }
            result_.discrete_sizes.push_back(size);
            const auto rates = intervals(size);
            items.push_back(rates.empty() ? to_string(size)
                                          : Keys()
                                                .add("size", to_string(size))
                                                .add("intervals", interval_list(rates))
                                                .item());
        }
        result_.sizes.add_items("sizes", items);
    }

    SizeLimits find_limits(const std::vector<FrameSizes>& ranges, std::optional<Size> pad_size) {
        // A format that cannot be tried now is likely to have the limits of the present one.
        const u32 fourcc = result_.is_taken ? pixel_.fourcc : present_.fourcc;
        auto limits = probe_size_limits([&](Size size) -> std::optional<Size> {
            const auto taken = node_.try_format({fourcc, size, present_.field});
            return taken ? std::optional(taken->size) : std::nullopt;
        });
        if (limits && limits->min == limits->max && limits->min == pad_size) {
            result_.only_size = limits->min;
            limits.reset();
        }
        if (!limits && !ranges.empty() && ranges[0].min.bounded_to(ranges[0].max) == ranges[0].min)
            limits = {ranges[0].min, ranges[0].max, ranges[0].step};
        SizeLimits found = limits.value_or(SizeLimits{{1, 1}, largest_frame, {1, 1}});
        if (!fits_a_board(found.max)) {
            context_.warn("frames are limited to {}", to_string(largest_frame));
            found.max = found.max.bounded_to(largest_frame).expanded_to({1, 1});
        }
        found.min = found.min.bounded_to(found.max).expanded_to({1, 1});
        found.step = found.step.bounded_to(found.max).expanded_to({1, 1});
        // Whatever it has now must stay possible.
        if (pixel_.fourcc == present_.fourcc && fits_a_board(present_.size) &&
            !found.contains(present_.size))
            return {
                found.min.bounded_to(present_.size), found.max.expanded_to(present_.size), {1, 1}};
        return found;
    }

    void add_range(const std::vector<v4l2_frmsizeenum>& listed, std::optional<Size> pad_size) {
        std::vector<FrameSizes> ranges;
        for (const v4l2_frmsizeenum& entry : listed) {
            const v4l2_frmsize_stepwise& range = entry.stepwise;
            if (entry.type != V4L2_FRMSIZE_TYPE_DISCRETE)
                ranges.push_back({{range.min_width, range.min_height},
                                  {range.max_width, range.max_height},
                                  {range.step_width, range.step_height},
                                  entry.type == V4L2_FRMSIZE_TYPE_STEPWISE});
        }
        const SizeLimits limits = result_.limits = find_limits(ranges, pad_size);
        result_.sizes.add("min_size", to_string(limits.min))
            .add("max_size", to_string(limits.max))
            .add("size_step", to_string(limits.step));
        if (const auto rates = intervals(limits.fit(present_.size, Rounding::down)); !rates.empty())
            result_.sizes.add("intervals", interval_list(rates));
        if (node_.is_metadata()) return;

        if (ranges.size() == 1 && ranges[0].min == limits.min && ranges[0].max == limits.max &&
            ranges[0].step == limits.step && ranges[0].is_stepwise == (limits.step != Size{1, 1}))
            return;
        result_.listed_sizes.add(
            "listed_sizes", list_of(ranges, [](const FrameSizes& range) {
                Keys keys;
                keys.add("min_size", to_string(range.min)).add("max_size", to_string(range.max));
                if (range.is_stepwise) keys.add("size_step", to_string(range.step));
                return keys.item();
            }));
    }

    // Formats of several widths, among them some just past a round number.
    std::vector<FormatRequest> sample_layouts(const FormatRequest& usual) const {
        std::vector<Size> sizes = result_.discrete_sizes;
        if (sizes.empty())
            for (const u32 width : {1U, 513U, 514U, 516U, 520U, 528U, 544U, 576U, 600U, 1080U})
                sizes.push_back({width, usual.size.height});
        std::vector<FormatRequest> samples{usual};
        for (const Size size : sizes)
            if (const auto taken = trial(size); taken && fits_a_board(taken->size))
                samples.push_back(*taken);
        return samples;
    }

    std::vector<VideoFormat::Plane> our_planes(Size size, u32 alignment) const {
        VideoFormat format{&pixel_, size};
        format.lay_out(alignment);
        return format.planes;
    }

    void add_stride(const FormatRequest& usual) {
        const u32 stride = usual.planes.front().stride;
        const auto padded = trial(usual.size, stride + largest_alignment);
        result_.keeps_stride = padded && padded->planes.front().stride > stride;

        const auto samples = sample_layouts(usual);
        const auto explains = [&](u32 alignment) {
            return std::ranges::all_of(samples, [&](const FormatRequest& sample) {
                return our_planes(sample.size, alignment).front().stride ==
                       sample.planes.front().stride;
            });
        };
        // Hardware aligns to a power of two, unless that is of pixels and not of bytes.
        u32 alignment = 1;
        while (alignment <= largest_alignment && !explains(alignment)) alignment *= 2;
        if (alignment > largest_alignment) alignment = 1;
        while (alignment <= largest_alignment && !explains(alignment)) ++alignment;
        if (alignment > largest_alignment) alignment = 1;
        result_.stride.add("stride_alignment", std::to_string(alignment));

        for (const FormatRequest& sample : samples) {
            const auto ours = our_planes(sample.size, alignment);
            if (ours == sample.planes) continue;
            const auto [own, real] = std::ranges::mismatch(ours, sample.planes);
            if (own == ours.end() || real == sample.planes.end()) continue;
            result_.other_layout = fmt::format(
                "a plane of {}/{} has {} bytes in lines of {}, but in the clone {} in lines of {}",
                uapi::fourcc_name(pixel_.fourcc), to_string(sample.size), real->size, real->stride,
                own->size, own->stride);
            return;
        }
    }

    const RealVideoNode& node_;
    const PixelFormat& pixel_;
    const FormatRequest& present_;
    const Context& context_;
    ProbedFormat result_;
};

// Of metadata that has no lines, only the size matters to a clone.
std::optional<ProbedFormat> probe_opaque_format(const RealVideoNode& node,
                                                const v4l2_fmtdesc& listed,
                                                const FormatRequest& present) {
    auto format = listed.pixelformat == present.fourcc
                      ? std::optional(present)
                      : node.try_format({listed.pixelformat, present.size});
    if (!format || format->planes.front().size == 0) return std::nullopt;
    ProbedFormat probed;
    probed.fourcc = listed.pixelformat;
    probed.has_lines = false;
    probed.is_taken = format->fourcc == listed.pixelformat;
    probed.own.add("description", yaml_text(text_of(listed.description)))
        .add("buffer_size", std::to_string(format->planes.front().size));
    return probed;
}

}  // namespace

std::optional<ProbedFormat> probe_format(const RealVideoNode& node, const v4l2_fmtdesc& listed,
                                         const FormatRequest& present, std::optional<Size> pad_size,
                                         const Context& context) {
    const PixelFormat* pixel = find_pixel_format(listed.pixelformat);
    if (node.is_metadata() && !(pixel && pixel->is_line_based()))
        return probe_opaque_format(node, listed, present);
    if (!pixel || (pixel->family == PixelFamily::metadata) != node.is_metadata() ||
        (pixel->memory_planes > 1 && !node.is_multiplanar()) ||
        (node.is_output() && !pixel->can_unpack()))
        return std::nullopt;
    return FormatProbe(node, *pixel, present, context).run(listed.flags, pad_size);
}

std::string property_words(u32 field, const Colorimetry& color) {
    Format format{0, {}, field, color};
    Texts words;
    for (const auto& [names, value] : format_properties(format))
        if (*value != 0 && *value < names->values.size())
            words.push_back(fmt::format("{}:{}", names->key, names->name(*value)));
    return join(words, " ");
}

}  // namespace subdevsim::snapshot
