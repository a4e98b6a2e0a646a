// What enumerations and TRY calls reveal about a stream of a sub-device.
#include "tools/snapshot/pad_habits.hpp"

#include "drivers/settings/board_text.hpp"
#include "drivers/settings/setting_values.hpp"
#include "tools/snapshot/size_probe.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim::snapshot {
namespace {

using Codes = std::vector<u32>;

constexpr u32 unassigned_code = 0xfffe;

// Codes by the value that they share, in the order in which the values first came.
template <class Value>
using CodeGroups = std::vector<std::pair<Value, Codes>>;

template <class Value>
void add_to_group(CodeGroups<Value>& groups, const Value& value, u32 code) {
    const auto found = std::ranges::find(groups, value, &std::pair<Value, Codes>::first);
    (found == groups.end() ? groups.emplace_back(value, Codes{}) : *found).second.push_back(code);
}

Format halved(const Format& format) {
    return format.with_size(
        Size{format.size.width / 32 * 16, format.size.height / 32 * 16}.expanded_to({16, 16}));
}

class HabitProbe {
public:
    HabitProbe(const RealSubdev& subdev, const ActiveStreams& streams, Stream at,
               const Context& context)
        : subdev_(subdev),
          streams_(streams),
          at_(at),
          context_(context),
          is_sink_(streams.sinks.contains(at)),
          format_((is_sink_ ? streams.sinks : streams.sources).at(at)),
          codes_(subdev.codes(at)) {}

    Keys describe() {
        const auto sink = is_sink_ ? std::nullopt : find_feeding_sink();
        const bool follows_code = sink && add_conversions(*sink);
        if (codes_.empty() || (!follows_code && !converts_)) keys_.add("codes", code_list(codes_));
        const bool follows_size = sink && mirrors_size(*sink);
        if (follows_code || follows_size)
            keys_.add("follows", !follows_size ? "code" : follows_code ? "all" : "size");
        add_code_flags();
        add_sizes();
        // What a source takes depends on what its sink has, so it says nothing that would last.
        if (!sink) add_limits();
        if (is_sink_ && !propagates()) keys_.add("propagates", "false");
        return keys_;
    }

private:
    // Makes the TRY state like the ACTIVE one.
    void reset() const {
        for (const auto* side : {&streams_.sinks, &streams_.sources})
            for (const auto& [at, format] : *side) subdev_.try_format(at, format);
    }

    std::optional<Format> tried_format(Stream at) const {
        return subdev_.format(at, RealSubdev::tried);
    }

    std::optional<Stream> find_feeding_sink() const {
        if (const auto& routes = subdev_.routes()) {
            for (const Route& route : *routes)
                if (route.active && route.source == at_ && streams_.sinks.contains(route.sink))
                    return route.sink;
            return std::nullopt;
        }
        for (const auto& [sink, format] : streams_.sinks) {
            reset();
            const auto before = tried_format(at_);
            subdev_.try_format(sink, halved(format));
            if (tried_format(at_) != before) return sink;
        }
        if (streams_.sinks.empty()) return std::nullopt;
        return streams_.sinks.begin()->first;
    }

    // The source's codes when the sink has this one; none if the sink does not take it.
    Codes codes_given(Stream sink, u32 code) const {
        const auto taken = subdev_.try_format(sink, streams_.sinks.at(sink).with_code(code));
        const auto own = tried_format(at_);
        if (!taken || taken->code != code || !own) return {};
        if (!codes_.empty()) return subdev_.codes(at_, RealSubdev::tried);
        // With no enumeration, all that shows is whether another code stays.
        const u32 other = own->code == format_.code ? u32{MEDIA_BUS_FMT_UYVY8_1X16} : format_.code;
        const auto changed = subdev_.try_format(at_, own->with_code(other));
        return changed && changed->code != own->code ? Codes{own->code, other} : Codes{own->code};
    }

    // Returns whether the source simply has its sink's code.
    bool add_conversions(Stream sink) {
        reset();
        const u32 present = streams_.sinks.at(sink).code;
        Codes inputs = subdev_.codes(sink);
        if (inputs.empty()) inputs = {MEDIA_BUS_FMT_UYVY8_1X16, MEDIA_BUS_FMT_SRGGB10_1X10};
        if (!std::ranges::count(inputs, present)) inputs.push_back(present);
        if (!codes_.empty() && codes_given(sink, present) != codes_) return false;

        CodeGroups<Codes> conversions;
        bool varies = false;
        for (const u32 code : inputs) {
            const Codes made = codes_given(sink, code);
            varies |= !made.empty() && made != codes_;
            if (!made.empty() && made != Codes{code}) add_to_group(conversions, made, code);
        }
        if (!varies) return false;
        if (conversions.empty()) return format_.code == present;
        if (codes_.empty()) return false;

        Texts items;
        items.reserve(conversions.size());
        for (const auto& [to, from] : conversions)
            items.push_back(Keys().add("from", code_set(from)).add("to", code_list(to)).item());
        keys_.add_items("converts", items);
        converts_ = true;
        return false;
    }

    bool mirrors_size(Stream sink) const {
        reset();
        const auto in = subdev_.try_format(sink, halved(streams_.sinks.at(sink)));
        const auto out = tried_format(at_);
        if (!in || !out || in->size == streams_.sinks.at(sink).size) return false;
        const auto forced = subdev_.try_format(at_, halved(*out));
        if (!forced || forced->size != out->size || halved(*out).size == out->size) return false;
        // Then a source's own crop sets its size.
        if (subdev_.selection(at_, V4L2_SEL_TGT_CROP)) return false;
        if (out->size != in->size && out->size != format_.size)
            context_.warn("pad {} makes {} of {}; a board cannot say that rule", at_.pad,
                          to_string(out->size), to_string(in->size));
        return out->size == in->size;
    }

    bool propagates() const {
        reset();
        std::map<Stream, std::optional<Format>> before;
        for (const auto& [at, format] : streams_.sources) before[at] = tried_format(at);
        const auto taken = subdev_.try_format(at_, halved(format_));
        if (before.empty() || !taken || taken->size == format_.size) return true;
        return std::ranges::any_of(
            before, [&](const auto& entry) { return tried_format(entry.first) != entry.second; });
    }

    void add_code_flags() {
        CodeGroups<u32> groups;
        for (const uapi::SubdevCodeEnum& entry : subdev_.code_entries(at_))
            if (entry.flags) add_to_group(groups, entry.flags, entry.code);
        Texts items;
        items.reserve(groups.size());
        for (const auto& [flags, codes] : groups)
            items.push_back(Keys()
                                .add("flags", fmt::format("{:#x}", flags))
                                .add("codes", code_set(codes))
                                .item());
        keys_.add_items("code_flags", items);
    }

    Keys describe_range(u32 code, const SizeRange& range) {
        Keys keys;
        if (range.min == range.max)
            keys.add("size", to_string(range.min));
        else
            keys.add("min_size", to_string(range.min)).add("max_size", to_string(range.max));
        has_ranges_ |= range.min != range.max;
        const Size sample = range.contains(format_.size) ? format_.size : range.min;
        if (const auto intervals = subdev_.intervals(at_, code, sample); !intervals.empty())
            keys.add("intervals", interval_list(intervals));
        return keys;
    }

    void add_sizes() {
        CodeGroups<std::vector<Keys>> groups;
        for (const u32 code : codes_.empty() ? Codes{format_.code} : codes_) {
            std::vector<Keys> entries;
            for (const SizeRange& range : subdev_.sizes(at_, code))
                entries.push_back(describe_range(code, range));
            add_to_group(groups, entries, code);
        }
        Texts items;
        for (auto& [entries, codes] : groups)
            for (Keys& entry : entries)
                items.push_back(
                    (groups.size() > 1 ? entry.add("codes", code_set(codes)) : entry).item());
        lists_sizes_ = !items.empty();
        if (lists_sizes_)
            keys_.add_items("sizes", items);
        else
            keys_.add("sizes", "[]");
    }

    void add_limits() {
        reset();
        const auto fallback = subdev_.try_format(at_, format_.with_code(unassigned_code));
        if (fallback && !codes_.empty() && fallback->code != codes_.front() &&
            std::ranges::count(codes_, fallback->code))
            keys_.add("fallback_code", uapi::bus_code_name(fallback->code));
        if (carries_data(format_)) return;
        add_fields();
        if (lists_sizes_ && !has_ranges_) return;

        const auto limits = probe_size_limits([&](Size size) -> std::optional<Size> {
            const auto taken = subdev_.try_format(at_, format_.with_size(size));
            return taken ? std::optional(taken->size) : std::nullopt;
        });
        if (!limits) return;
        if (!lists_sizes_)
            keys_.add("min_size", to_string(limits->min)).add("max_size", to_string(limits->max));
        if (limits->step != Size{1, 1}) keys_.add("size_step", to_string(limits->step));
    }

    void add_fields() {
        std::vector<u32> fields;
        for (u32 field = V4L2_FIELD_ANY; field < field_words.values.size(); ++field) {
            const auto taken = subdev_.try_format(at_, {format_.code, format_.size, field});
            if (taken && is_definite_field(taken->field) &&
                !std::ranges::count(fields, taken->field))
                fields.push_back(taken->field);
        }
        if (!fields.empty() && fields.size() + 1 < field_words.values.size())
            keys_.add("fields", field_list(fields));
    }

    const RealSubdev& subdev_;
    const ActiveStreams& streams_;
    Stream at_;
    const Context& context_;
    bool is_sink_;
    Format format_;
    Codes codes_;
    bool converts_ = false;
    bool lists_sizes_ = false;
    bool has_ranges_ = false;
    Keys keys_;
};

}  // namespace

ActiveStreams ActiveStreams::read(const RealSubdev& subdev, const std::vector<u32>& pad_flags) {
    ActiveStreams streams;
    for (u32 pad = 0; pad < pad_flags.size(); ++pad)
        for (const Stream at : subdev.streams(pad))
            (pad_flags[pad] & MEDIA_PAD_FL_SINK ? streams.sinks : streams.sources)[at] =
                subdev.format(at).value_or(Format{});
    return streams;
}

Keys describe_habits(const RealSubdev& subdev, const ActiveStreams& streams, Stream at,
                     const Context& context) {
    return HabitProbe(subdev, streams, at, context).describe();
}

}  // namespace subdevsim::snapshot
