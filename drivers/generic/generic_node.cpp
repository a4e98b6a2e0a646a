// A video node whose driver is known only in part. It refuses only what its board rules out.
#include "drivers/dma/dma_engine.hpp"
#include "drivers/generic/generic.hpp"
#include "uapi/fourcc.hpp"

namespace subdevsim {
namespace {

bool is_single_field(u32 field) {
    return field == V4L2_FIELD_ALTERNATE || field == V4L2_FIELD_TOP || field == V4L2_FIELD_BOTTOM;
}

// A DMA engine can weave two fields into one frame.
Size size_in_memory(const Format& bus, u32 field) {
    const bool weaves = is_single_field(bus.field) && !is_single_field(field);
    return {bus.size.width, bus.size.height * (weaves ? 2 : 1)};
}

// The node's other side, which shares the stride rule and the largest size of its images.
DmaSettings read_metadata_side(Setting& list, const DmaSettings& images) {
    if (images.buffer_type != V4L2_BUF_TYPE_VIDEO_CAPTURE &&
        images.buffer_type != V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE)
        list.fail("only a node that captures images can have metadata beside them");
    if (list.items().empty()) list.fail("expected at least one format");
    const auto scalar = [&](std::string text) {
        return Setting(Setting::Kind::scalar, list.place(), std::move(text));
    };
    Setting& first = list.items().front();
    const Setting& name = first.kind() == Setting::Kind::map ? first.take("fourcc") : first;
    const bool is_structure = std::ranges::any_of(all_pixel_formats(), [&](const auto& pixel) {
        return pixel.structure_size != 0 && uapi::fourcc_name(pixel.fourcc) == name.text();
    });
    Setting side(Setting::Kind::map, list.place());
    for (const Setting& child :
         {scalar("format"), scalar(name.text() + (is_structure ? "" : "/640x2")), scalar("formats"),
          list})
        side.add(child);
    DmaSettings settings = DmaSettings::read(side, false, true);
    if (settings.buffer_type != V4L2_BUF_TYPE_META_CAPTURE)
        name.fail("{} is not a metadata format", quote(name.text()));
    list = side.take("formats");  // it now knows which of its keys were read
    settings.sizes = {{1, 1}, images.sizes.max, {1, 1}};
    settings.stride_alignment = images.stride_alignment;
    return settings;
}

class GenericNode : public DmaEngine {
public:
    GenericNode(Setting& entity, bool output, bool lists_formats)
        : DmaEngine(DmaSettings::read(entity, output, !output, DmaSettings::DefaultFormats::all)),
          link_rules_(LinkRules::read(entity, LinkRules::code | LinkRules::size)),
          lists_formats_(lists_formats),
          keeps_any_field_(!entity.find("fields")),
          size_from_pad_(entity.take_boolean("size_from_pad", false)),
          code_from_pad_(entity.take_boolean("code_from_pad", false)),
          spare_line_(entity.take_number("spare_line", 0, 0, 65536)) {
        if (Setting* list = entity.take_optional("meta_formats")) {
            other_settings_ = read_metadata_side(*list, settings_);
            add_type(V4L2_BUF_TYPE_META_CAPTURE);
        }
        features_.mismatch_error = link_rules_.mismatch_error;
        set_unlinked_error(link_rules_.unlinked_error);
        if (!entity.take_boolean("pad", true)) pads().clear();
    }

    bool is_guessed() const override { return true; }

    // Those that hold the bus's own layout come first, as programs tend to take the first.
    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        std::vector<const PixelFormat*> found;
        // A node that takes its code from its pad lists only what it would keep.
        if (const auto pad = code_from_pad_ && bus_code == 0 ? pad_format() : std::nullopt)
            if (pad->code != 0) found = formats(pad->code);
        if (!found.empty()) return found;
        for (const auto& format : settings_.formats)
            if (bus_code == 0 || (format.codes.empty() ? format.pixel->could_come_from(bus_code)
                                                       : format.takes(bus_code)))
                found.push_back(format.pixel);
        if (const auto* bus = lists_formats_ ? nullptr : uapi::find_bus_format(bus_code))
            std::stable_partition(found.begin(), found.end(),
                                  [&](auto* pixel) { return pixel->suits(*bus); });
        return found;
    }

    std::vector<FrameSizes> sizes(const PixelFormat& pixel) const override {
        if (!size_from_pad_ || is_metadata() || !pad_format()) return DmaEngine::sizes(pixel);
        return {FrameSizes::only(try_format({pixel.fourcc, format().size}).size)};
    }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        FormatRequest request = wanted;
        const auto bus = is_metadata() ? std::nullopt : pad_format();
        if (bus && !is_definite_field(request.field)) request.field = bus->field;
        if (bus && size_from_pad_)
            request.size = size_in_memory(*bus, nearest_field(request.field));
        if (bus && code_from_pad_) {
            const auto suitable = formats(bus->code);
            if (!suitable.empty() &&
                !std::ranges::count(suitable, wanted.fourcc, &PixelFormat::fourcc))
                request.fourcc = suitable.front()->fourcc;
        }
        VideoFormat format = DmaEngine::try_format(request);
        format.planes.back().size += spare_bytes(format);
        return format;
    }

    // The spare line is no part of the payload.
    Fill fill(const PictureRef& picture) override {
        if (spare_line_ == 0) return DmaEngine::fill(picture);
        const u32 payload = format().planes.back().size - spare_bytes(format());
        return [write = DmaEngine::fill(picture), payload](std::span<u8* const> memory) {
            std::vector<u32> used = write(memory);
            used.back() = std::min(used.back(), payload);
            return used;
        };
    }

    bool accepts(const Format& bus) const override {
        if (!features_.io_mc) return true;
        const VideoFormat& own = format();
        const bool code_fits = std::ranges::count(formats(bus.code), own.pixel) != 0;
        const bool field_fits = own.field == V4L2_FIELD_NONE || own.field == bus.field;
        const bool is_yuv = own.pixel->family == PixelFamily::yuv;
        const auto* code = uapi::find_bus_format(bus.code);
        if (link_rules_.compares(LinkRules::yuv) && code &&
            is_yuv != (code->family == uapi::BusFamily::yuv &&
                       code->components != uapi::BusComponents::luma_only))
            return false;
        return (code_fits || !link_rules_.compares(LinkRules::code)) &&
               (size_fits(bus) || !link_rules_.compares(LinkRules::size)) &&
               (field_fits || !link_rules_.compares(LinkRules::field));
    }

    // The sub-devices have their formats by now, which the node's field order follows.
    void on_graph_ready() override {
        const VideoFormat initial = default_format();
        if (initial.field != format().field) set_format(initial);
        if (other_type()) set_up_metadata_side();
        is_ready_ = true;
    }

    // An ISP's nodes are often linked for good, so one that is not in use must not hold up a job.
    bool allows_job() const override {
        return queue().has_waiting() || (!queue().streaming() && !is_main_input());
    }

private:
    void on_types_swapped() override { std::swap(settings_, other_settings_); }

    // A node whose link has metadata starts ready to capture that.
    void set_up_metadata_side() {
        swap_types();
        const auto bus = pad_format();
        const bool is_fed = bus && carries_data(*bus) && !formats(bus->code).empty();
        set_format(is_fed ? try_format({formats(bus->code).front()->fourcc, bus->size})
                          : default_format());
        if (!is_fed) swap_types();
    }

    u32 spare_bytes(const VideoFormat& format) const {
        return spare_line_ == 0 ? 0 : std::max(spare_line_, format.planes.back().stride);
    }

    bool is_main_input() const {
        if (!is_output() || is_metadata()) return false;
        for (const Link* link : outgoing_links())
            for (const Pad& pad : link->sink->entity->pads())
                if (link->enabled() && !pad.is_sink() &&
                    std::ranges::count(pad.entity->inputs({pad.index}), Stream{link->sink->index}))
                    return true;
        return false;
    }

    std::optional<Format> pad_format() const {
        return pads().empty() ? std::nullopt : linked_format();
    }

    bool size_fits(const Format& bus) const {
        const bool has_lines = !is_metadata() || format().pixel->is_line_based();
        if (bus.code == MEDIA_BUS_FMT_METADATA_FIXED || !has_lines) return true;
        if (settings_.crops && state().crop.clamped_to(Rect::of(bus.size)) == state().crop)
            return true;
        return format().size == bus.size || format().size == size_in_memory(bus, format().field);
    }

    u32 nearest_field(u32 wanted) const override {
        return keeps_any_field_ && is_definite_field(wanted) ? wanted
                                                             : DmaEngine::nearest_field(wanted);
    }

    std::vector<u32> wanted_codes() const override {
        return settings_.find(format().pixel->fourcc)->codes;
    }

    // The board's own state stands until a client sets a format.
    void on_state_set() override {
        if (is_ready_ && !pads().empty()) DmaEngine::on_state_set();
    }

    LinkRules link_rules_;
    bool lists_formats_;
    bool keeps_any_field_;
    bool size_from_pad_;
    bool code_from_pad_;
    u32 spare_line_;
    DmaSettings other_settings_;  // of the buffer type that the queue does not have now
    bool is_ready_ = false;
};

}  // namespace

std::unique_ptr<Entity> make_generic_capture(Setting& entity) {
    return std::make_unique<GenericNode>(entity, false, entity.find("formats") != nullptr);
}

std::unique_ptr<Entity> make_generic_output(Setting& entity) {
    return std::make_unique<GenericNode>(entity, true, entity.find("formats") != nullptr);
}

}  // namespace subdevsim
