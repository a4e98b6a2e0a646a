#include <set>

#include "daemon/explain/guesses.hpp"
#include "daemon/explain/mends.hpp"
#include "drivers/base/refusal.hpp"

namespace subdevsim {
namespace {

// Beside the origin's, only so many streams above a mismatch are looked at.
constexpr size_t nearest_streams = 16;
constexpr size_t most_alternatives = 8;

constexpr int unset_node_discount = -5;
constexpr int scaling_surcharge = 10;
constexpr int half_mend_surcharge = 10;
constexpr int cropping_surcharge = 4 * command_price;  // a new crop loses part of the picture
constexpr int unlikely_surcharge = 5 * command_price / 2;

struct Spot {
    const Subdev* subdev;
    Stream at;

    Format format() const { return subdev->format(subdev->active(), at); }
    bool has_format() const {
        return subdev && subdev->active().streams.contains(at) && subdev->active()[at].has_format;
    }
};

Spot spot_at(const Pad& pad, u32 stream) {
    return {dynamic_cast<const Subdev*>(pad.entity), {pad.index, stream}};
}

const VideoNode* node_on(const Link& link) {
    const auto* sink = dynamic_cast<const VideoNode*>(link.sink->entity);
    return sink ? sink : dynamic_cast<const VideoNode*>(link.source->entity);
}

Format outcome_of(const Spot& spot, const Format& wanted) {
    State state = spot.subdev->active();
    try {
        spot.subdev->set_format(state, spot.at, wanted);
    } catch (const Refusal&) {
        return spot.format();
    }
    return spot.subdev->format(state, spot.at);
}

template <class T>
void add_once(std::vector<T>& list, const T& item) {
    if (list.size() < most_alternatives && !std::ranges::count(list, item)) list.push_back(item);
}

// What would suit the far end of a mismatched link.
struct Wishes {
    Format given;
    std::vector<u32> codes{};
    std::vector<Size> sizes{};
    u32 field = V4L2_FIELD_NONE;
};

Wishes wishes_of(const Spot& sink, const Format& given, bool thorough) {
    Wishes wishes{given};
    wishes.field = sink.format().field == V4L2_FIELD_NONE ? given.field : sink.format().field;
    for (const Format& format : {sink.format(), outcome_of(sink, given)}) {
        add_once(wishes.codes, format.code);
        add_once(wishes.sizes, format.size);
    }
    if (const State first = sink.subdev->default_state();
        thorough && first.streams.contains(sink.at)) {
        add_once(wishes.codes, first.format(sink.at).code);
        add_once(wishes.sizes, first.format(sink.at).size);
    }
    return wishes;
}

Wishes wishes_of(const VideoNode& node, const Spot& pad, bool thorough) {
    const VideoFormat& format = node.format();
    Wishes wishes{pad.format(), {}, {format.size}, format.field};
    if (thorough) {
        add_once(wishes.sizes, node.try_format({format.pixel->fourcc, wishes.given.size}).size);
        add_once(wishes.sizes, node.default_format().size);
    }
    const auto fills = [&](u32 code) {
        return code != 0 && std::ranges::count(node.formats(code), format.pixel) != 0;
    };
    if (fills(wishes.given.code)) return wishes;
    // The code that the fourcc is named after comes before those that could be converted to it.
    for (const uapi::BusFormat& bus : uapi::all_bus_formats())
        if (format.pixel->suits(bus) && fills(bus.code)) add_once(wishes.codes, bus.code);
    for (const u32 code : pad.subdev->codes(pad.subdev->active(), pad.at))
        if (thorough && !node.formats(code).empty()) add_once(wishes.codes, code);
    return wishes;
}

// The streams that lead to a source stream, from the origin down.
std::vector<Spot> way_to(Spot spot) {
    std::vector<Spot> way;
    std::set<std::pair<const Subdev*, Stream>> seen;
    while (spot.has_format() && seen.emplace(spot.subdev, spot.at).second) {
        way.push_back(spot);
        const Subdev& subdev = *spot.subdev;
        const auto inputs = subdev.inputs(spot.at);
        for (const Route& route : subdev.active().routes)  // a sensor's internal pad
            if (inputs.empty() && route.active && route.source == spot.at)
                way.push_back({&subdev, route.sink});
        if (inputs.empty()) break;
        way.push_back({&subdev, inputs.front()});
        const Link* link = active_input(subdev.pads()[inputs.front().pad]);
        if (!link) break;
        spot = spot_at(*link->source, inputs.front().id);
    }
    std::erase_if(way, [](const Spot& step) { return !step.has_format(); });
    if (way.size() > nearest_streams + 2) way.erase(way.begin() + nearest_streams, way.end() - 2);
    std::ranges::reverse(way);
    return way;
}

// The size that gives `wanted` further down, if the blocks between cut off a border.
Size with_same_border(Size own, Size given, Size wanted) {
    if (own.width < given.width || own.height < given.height) return wanted;
    return {own.width - given.width + wanted.width, own.height - given.height + wanted.height};
}

Mend format_mend(const Spot& spot, const Format& format, const Wishes& wishes) {
    const Subdev& subdev = *spot.subdev;
    const Format own = spot.format();
    Mend mend{{nearest_pad_format(subdev, spot.at, format)}};
    if (subdev.is_guessed() && !subdev.is_sink(spot.at.pad) && subdev.inputs(spot.at).empty()) {
        const State first = subdev.default_state();
        mend.is_gamble = !first.streams.contains(spot.at) ||
                         first.format(spot.at).code != format.code ||
                         first.format(spot.at).size != format.size;
    }
    const bool code_is_wrong = !wishes.codes.empty() && wishes.codes.front() != wishes.given.code;
    if ((format.field != own.field && format.field != V4L2_FIELD_NONE) ||
        (mend.is_gamble && is_unlikely_from(subdev, spot.at, format)))
        mend.surcharge = unlikely_surcharge;
    else if (code_is_wrong && format.code == own.code)
        mend.surcharge = half_mend_surcharge;
    return mend;
}

void add_formats(Mends& mends, const Spot& spot, const Wishes& wishes, bool thorough) {
    const Subdev& subdev = *spot.subdev;
    const Format own = spot.format();
    std::vector<u32> codes{own.code};
    for (const u32 code : wishes.codes) add_once(codes, code);
    std::vector<Size> sizes{own.size};
    for (const Size size : wishes.sizes) {
        add_once(sizes, size);
        add_once(sizes, with_same_border(own.size, wishes.given.size, size));
    }
    if (const State first = subdev.default_state(); first.streams.contains(spot.at)) {
        add_once(codes, first.format(spot.at).code);
        add_once(sizes, first.format(spot.at).size);
    }
    if (thorough && !subdev.is_guessed())
        for (const u32 code : subdev.codes(subdev.active(), spot.at)) add_once(codes, code);

    std::vector<Format> outcomes;
    // Setting what a source has already makes media-ctl pass it on, which is the link's own mend.
    if (own.color == outcome_of(spot, {own.code, own.size, own.field}).color)
        outcomes.push_back(own);
    for (const u32 code : codes)
        for (const Size size : sizes)
            for (const u32 field : {own.field, wishes.field, u32{V4L2_FIELD_NONE}}) {
                const Format outcome = outcome_of(spot, {code, size, field});
                if (outcome.size.area() == 0 || carries_data(outcome) != carries_data(own) ||
                    std::ranges::count(outcomes, outcome))
                    continue;
                outcomes.push_back(outcome);
                mends.push_back(format_mend(spot, outcome, wishes));
            }
}

std::optional<Rect> rect_at(const Spot& spot, const State& state, u32 target) {
    const Subdev::Features& features = spot.subdev->features();
    if (!features.selections || !features.settable_selections) return std::nullopt;
    return spot.subdev->selection(state, spot.at, target);
}

// The commands that make an entity pass the whole picture unscaled, from this stream on.
Commands opening_of(std::span<const Spot> way) {
    const Subdev& subdev = *way.front().subdev;
    State state = subdev.active();
    Size whole = way.front().format().size;
    Commands commands;
    for (const Spot& spot : way) {
        if (spot.subdev != &subdev) break;
        for (const u32 target : {V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE}) {
            const auto before = rect_at(spot, state, target);
            if (!before) continue;
            const auto bounds = target == V4L2_SEL_TGT_CROP
                                    ? rect_at(spot, state, V4L2_SEL_TGT_CROP_BOUNDS)
                                    : std::nullopt;
            const Rect wanted = bounds.value_or(Rect::of(whole));
            if (wanted != *before)
                subdev.set_selection(state, spot.at, {target, wanted, Rounding::nearest, false});
            const Rect after = rect_at(spot, state, target).value_or(wanted);
            if (after != *before)
                commands.emplace_back(SetSelection{&subdev, spot.at, target, after});
            whole = after.size;
        }
    }
    return commands;
}

void add_selections(Mends& mends, std::span<const Spot> way, const Wishes& wishes) {
    const Spot& spot = way.front();
    const Commands opening = opening_of(way);
    Commands start;
    for (const Command& command : opening) {
        start.push_back(command);
        mends.push_back({start, undoing_discount * static_cast<int>(start.size())});
    }
    for (const u32 target : {V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE}) {
        const auto rect = rect_at(spot, spot.subdev->active(), target);
        const Size size = wishes.sizes.front();
        if (!rect || size == wishes.given.size || size == rect->size) continue;
        const bool shrinks = size.bounded_to(rect->size) == size;
        State state = spot.subdev->active();
        spot.subdev->set_selection(state, spot.at,
                                   {target, rect->with_size(size), Rounding::nearest, false});
        const Rect outcome = rect_at(spot, state, target).value_or(*rect);
        if (outcome.size != size) continue;
        mends.push_back(
            {{SetSelection{spot.subdev, spot.at, target, outcome}},
             target == V4L2_SEL_TGT_CROP && shrinks ? cropping_surcharge : scaling_surcharge});
    }
}

Mends node_mends(const VideoNode& node, const Format& bus) {
    const VideoFormat& present = node.format();
    const VideoFormat first = node.default_format();
    const int surcharge =
        present.pixel == first.pixel && present.size == first.size ? unset_node_discount : 0;

    auto pixels = node.formats(bus.code);
    const uapi::BusFormat* known = uapi::find_bus_format(bus.code);
    std::ranges::stable_sort(pixels, std::greater{}, [&](const PixelFormat* pixel) {
        return std::pair{known && pixel->suits(*known), pixel == present.pixel};
    });
    if (pixels.size() > most_alternatives) pixels.resize(most_alternatives);

    // The field is named only where the node's own would not do.
    std::vector<std::optional<u32>> fields{bus.field, V4L2_FIELD_NONE};
    if (present.field == bus.field || !is_definite_field(bus.field) ||
        node.try_format({present.pixel->fourcc, bus.size, bus.field}).field == present.field)
        fields.front().reset();
    std::vector<std::optional<u32>> colorspaces{std::nullopt};
    if (v4l2_ctl_knows_colorspace(bus.color.colorspace))
        colorspaces.emplace_back(bus.color.colorspace);

    Mends mends;
    for (const PixelFormat* pixel : pixels)
        for (const auto& field : fields)
            for (const auto& colorspace : colorspaces)
                mends.push_back({{SetNodeFormat{&node, pixel->fourcc, bus.size, field, colorspace}},
                                 surcharge});
    return mends;
}

}  // namespace

SetPadFormat nearest_pad_format(const Subdev& subdev, Stream at, const Format& wanted) {
    const Spot spot{&subdev, at};
    const Format outcome = outcome_of(spot, {wanted.code, wanted.size, wanted.field});
    const Format plain{outcome.code, outcome.size, V4L2_FIELD_ANY};
    const bool needs_no_field = outcome.field == V4L2_FIELD_NONE &&
                                spot.format().field == V4L2_FIELD_NONE &&
                                outcome_of(spot, plain).field == V4L2_FIELD_NONE;
    return {&subdev, at, needs_no_field ? plain : Format{plain.code, plain.size, outcome.field}};
}

Mends mends_at_link(const Problem& problem) {
    const Spot source = spot_at(*problem.link->source, problem.stream);
    const Spot sink = spot_at(*problem.link->sink, problem.stream);
    if (const VideoNode* node = node_on(*problem.link))
        return node_mends(*node, (node->is_output() ? sink : source).format());
    Format given = source.format();
    // No driver is meant to keep ANY, and a sink with NONE takes every field.
    if (given.field == V4L2_FIELD_ANY) given.field = V4L2_FIELD_NONE;
    return {{{nearest_pad_format(*sink.subdev, sink.at, given)}}};
}

Mends mends_upstream(const Problem& problem, bool thorough) {
    const Spot source = spot_at(*problem.link->source, problem.stream);
    const Spot sink = spot_at(*problem.link->sink, problem.stream);
    const VideoNode* node = node_on(*problem.link);
    Mends mends;
    if (node && node->is_output()) {
        add_formats(mends, sink, wishes_of(*node, sink, thorough), thorough);
        return mends;
    }
    const Wishes wishes =
        node ? wishes_of(*node, source, thorough) : wishes_of(sink, source.format(), thorough);
    const std::vector<Spot> way = way_to(source);
    for (size_t i = 0; i < way.size(); ++i) {
        // A sink has to match its link, unless the frames come from memory.
        if (i == 0 || !way[i].subdev->is_sink(way[i].at.pad))
            add_formats(mends, way[i], wishes, thorough);
        try {
            add_selections(mends, std::span(way).subspan(i), wishes);
        } catch (const Refusal&) {
            continue;  // the driver takes no such rectangle
        }
    }
    return mends;
}

}  // namespace subdevsim
