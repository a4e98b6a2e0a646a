#include "tools/snapshot/video_node.hpp"

#include <linux/media.h>

#include <set>

#include "drivers/settings/board_text.hpp"
#include "drivers/settings/selection_targets.hpp"
#include "tools/snapshot/format_probe.hpp"

namespace subdevsim::snapshot {
namespace {

std::string fourcc_word(u32 fourcc) {
    const std::string name = uapi::fourcc_name(fourcc);
    const auto is_plain = [](u8 letter) { return std::isalnum(letter) != 0; };
    return !name.empty() && std::ranges::all_of(name, is_plain) ? name : quote(name);
}

class NodeReader {
public:
    NodeReader(const RealVideoNode& node, const Surroundings& around, const Context& context)
        : node_(node), around_(around), context_(context) {}

    Keys describe() {
        if (node_.type() == 0) throw Indescribable("it is no capture or output node");
        const auto present = node_.format();
        if (!present) throw Indescribable("G_FMT fails with " + errno_name(errno));
        present_ = *present;
        probe_formats();
        add_kind();
        add_present_format();
        if (!node_.is_metadata()) add_image_keys();
        add_link_habits();
        add_formats();
        if (node_.has_other_types()) add_metadata_side();
        warn_of_layouts();
        warn_of_the_rest();
        return keys_;
    }

private:
    // The bus codes for which ENUM_FMT lists each fourcc; nothing if it ignores them.
    void find_codes(std::vector<v4l2_fmtdesc>& listed) {
        constexpr u32 unassigned = 0xfffe;
        if (!node_.has(V4L2_CAP_IO_MC) || !node_.formats(unassigned).empty()) return;
        std::set<u32> codes(around_.bus_codes.begin(), around_.bus_codes.end());
        for (const uapi::BusFormat& format : uapi::all_bus_formats()) codes.insert(format.code);
        codes_.emplace();
        for (const u32 code : codes) {
            for (const v4l2_fmtdesc& entry : node_.formats(code)) {
                (*codes_)[entry.pixelformat].push_back(code);
                if (!std::ranges::count(listed, entry.pixelformat, &v4l2_fmtdesc::pixelformat))
                    listed.push_back(entry);
            }
        }
    }

    void probe_formats() {
        std::vector<v4l2_fmtdesc> listed = node_.formats();
        find_codes(listed);
        if (listed.empty()) listed.emplace_back().pixelformat = present_.fourcc;
        const auto& bus = around_.linked_format;
        Texts left_out;
        for (const v4l2_fmtdesc& entry : listed) {
            if (std::ranges::count(formats_, entry.pixelformat, &ProbedFormat::fourcc))
                context_.warn("it lists {} twice, and the clone once",
                              fourcc_word(entry.pixelformat));
            else if (auto probed =
                         probe_format(node_, entry, present_,
                                      bus ? std::optional(bus->size) : std::nullopt, context_))
                formats_.push_back(std::move(*probed));
            else
                left_out.push_back(fourcc_word(entry.pixelformat));
        }
        if (formats_.empty())
            throw Indescribable("none of its formats is simulated: " + join(left_out, ", "));
        if (!left_out.empty())
            context_.warn("formats that are not simulated are left out: {}", join(left_out, ", "));
    }

    void add_kind() {
        const bool is_camera = !node_.has(V4L2_CAP_IO_MC) && !node_.is_output() &&
                               !node_.is_metadata() && !around_.has_visible_source;
        keys_.add("type", is_camera           ? "generic-camera"
                          : node_.is_output() ? "generic-output"
                                              : "generic-capture");
        const bool must_connect = around_.pad_flags.value_or(0) & MEDIA_PAD_FL_MUST_CONNECT;
        if (!around_.pad_flags)
            keys_.add("pad", "false");
        else if (must_connect != (!node_.is_output() && !is_camera))
            keys_.add("must_connect", must_connect ? "true" : "false");
        if (!node_.has(V4L2_CAP_IO_MC) && !is_camera) keys_.add("io_mc", "false");
        if (node_.is_multiplanar()) keys_.add("multiplanar", "true");
        if (!node_.has(V4L2_CAP_READWRITE) && !node_.is_output() && !node_.is_multiplanar())
            keys_.add("read", "false");
        if (const std::string card = text_of(node_.capability().card); card != around_.card)
            keys_.add("card", yaml_text(card));
        if (node_.is_output())
            add_connector<v4l2_output>(VIDIOC_ENUMOUTPUT, VIDIOC_G_OUTPUT);
        else
            add_connector<v4l2_input>(VIDIOC_ENUMINPUT, VIDIOC_G_INPUT);
    }

    // To learn about another input, one would have to select it.
    template <class Connector>
    void add_connector(unsigned long enumeration, unsigned long selected) {
        const auto connectors = node_.enumerate(enumeration, Connector{});
        u32 index = 0;
        node_.ask(selected, index);
        Texts others;
        for (const Connector& connector : connectors) {
            if (connector.index == index)
                keys_.add("connector", yaml_text(text_of(connector.name)));
            else
                others.push_back(quote(text_of(connector.name)));
        }
        if (connectors.empty()) keys_.add("has_connector", "false");
        if (!others.empty())
            context_.warn("only the selected connector is described, and not {}",
                          join(others, ", "));
    }

    void add_present_format() {
        const auto found = std::ranges::find(formats_, present_.fourcc, &ProbedFormat::fourcc);
        const ProbedFormat& format = found == formats_.end() ? formats_.front() : *found;
        std::string text = uapi::fourcc_name(format.fourcc);
        Size size = present_.size;
        if (format.has_lines) {
            const auto& choices = format.discrete_sizes;
            size = choices.empty()                     ? format.limits.fit(size, Rounding::down)
                   : std::ranges::count(choices, size) ? size
                                                       : choices.front();
            text += '/' + to_string(size);
        }
        if (found == formats_.end() || size != present_.size)
            context_.warn("it has {}/{}, but the clone starts with {}",
                          fourcc_word(present_.fourcc), to_string(present_.size), text);
        if (!node_.is_metadata()) text += ' ' + property_words(present_.field, present_.color);
        keys_.add("format", quote(trim(text)));
    }

    void add_image_keys() {
        const auto unpadded = node_.try_format({present_.fourcc, present_.size, present_.field});
        if (unpadded && unpadded->planes.front().stride < present_.planes.front().stride)
            keys_.add("stride", std::to_string(present_.planes.front().stride));
        if (const auto interval = node_.is_output() ? std::nullopt : node_.interval())
            keys_.add("interval", to_string(*interval));

        std::vector<u32> fields;
        const auto add_field = [&](u32 field) {
            if (is_definite_field(field) && !std::ranges::count(fields, field))
                fields.push_back(field);
        };
        for (u32 field = V4L2_FIELD_ANY; field < field_words.values.size(); ++field)
            if (const auto taken = node_.try_format({present_.fourcc, present_.size, field}))
                add_field(taken->field);
        add_field(present_.field);
        if (!fields.empty() && fields.size() + 1 < field_words.values.size())
            keys_.add("fields", field_list(fields));

        const auto keeps = [&](u32 colorspace) {
            const auto taken =
                node_.try_format({present_.fourcc, present_.size, present_.field, {colorspace}});
            return taken && taken->color.colorspace == colorspace;
        };
        if (keeps(V4L2_COLORSPACE_REC709) && keeps(V4L2_COLORSPACE_SMPTE170M))
            keys_.add("keeps_colorimetry", "true");
        add_selections();
    }

    void add_selections() {
        Keys rectangles;
        for (const auto& [key, target] : selection_target_names) {
            const auto rect = node_.selection(target);
            if (!rect) continue;
            rectangles.add(std::string(key),
                           *rect == Rect::of(present_.size) ? "format" : to_string(*rect));
            resizes_ |= target == V4L2_SEL_TGT_CROP || target == V4L2_SEL_TGT_COMPOSE;
        }
        keys_.add_map("selections", rectangles);
        if (resizes_) context_.warn("its crop and compose rectangles cannot be moved in the clone");
    }

    void add_link_habits() {
        if (!node_.has(V4L2_CAP_IO_MC)) return;
        if (around_.has_fixed_bus || std::ranges::none_of(formats_, &ProbedFormat::has_lines))
            keys_.add("checks", "[]");
        else if (resizes_)
            keys_.add("checks", "[code]");
        if (node_.is_metadata() || !around_.linked_format) return;
        if (std::ranges::all_of(formats_,
                                [](const auto& each) { return each.only_size.has_value(); }))
            keys_.add("size_from_pad", "true");
        // Such a node lists, for no particular code, only what suits its pad.
        const size_t listed = node_.formats().size();
        if (codes_ && listed < formats_.size() &&
            !std::ranges::all_of(formats_, &ProbedFormat::is_taken) &&
            listed == node_.formats(around_.linked_format->code).size())
            keys_.add("code_from_pad", "true");
    }

    void add_formats() {
        if (std::ranges::any_of(formats_, &ProbedFormat::keeps_stride))
            keys_.add("keeps_stride", "true");
        for (const auto part : {&ProbedFormat::stride, &ProbedFormat::color, &ProbedFormat::sizes,
                                &ProbedFormat::listed_sizes}) {
            const Keys first = formats_.front().*part;
            const auto agrees = [&](const ProbedFormat& format) { return format.*part == first; };
            if (node_.is_metadata() || !std::ranges::all_of(formats_, agrees)) continue;
            keys_.add_all(first);
            for (ProbedFormat& format : formats_) format.*part = {};
        }
        keys_.add_items("formats", format_items());
    }

    Texts format_items() {
        Texts items;
        items.reserve(formats_.size());
        for (const ProbedFormat& format : formats_) {
            Keys keys;
            keys.add("fourcc", fourcc_word(format.fourcc));
            if (codes_) keys.add("codes", code_set((*codes_)[format.fourcc]));
            keys.add_all(format.own).add_all(format.stride).add_all(format.color);
            items.push_back(keys.add_all(format.sizes).add_all(format.listed_sizes).item());
        }
        return items;
    }

    // A board can give a node metadata beside its images, if the first format of that has lines.
    void add_metadata_side() {
        const RealVideoNode side(node_.path(), true);
        const auto present = side.format();
        if (present && side.type() == V4L2_BUF_TYPE_META_CAPTURE && !node_.is_output() &&
            !node_.is_metadata() && node_.has(V4L2_CAP_IO_MC)) {
            NodeReader reader(side, around_, context_);
            reader.present_ = *present;
            reader.probe_formats();
            if (reader.formats_.front().has_lines) {
                keys_.add_items("meta_formats", reader.format_items());
                return;
            }
        }
        context_.warn("of its buffer types, the clone has only that for {}",
                      node_.is_metadata() ? "metadata" : "images");
    }

    void warn_of_layouts() const {
        Texts names;
        std::string example;
        for (const ProbedFormat& format : formats_) {
            if (format.other_layout.empty()) continue;
            names.push_back(fourcc_word(format.fourcc));
            if (example.empty()) example = format.other_layout;
        }
        if (!names.empty())
            context_.warn("the padding of {} follows no simple rule: {}", join(names, ", "),
                          example);
    }

    void warn_of_the_rest() const {
        if (node_.has(V4L2_CAP_TUNER | V4L2_CAP_MODULATOR | V4L2_CAP_AUDIO))
            context_.warn("its tuner and audio ioctls are left out");
        if (v4l2_std_id standard = 0; node_.ask(VIDIOC_G_STD, standard))
            context_.warn("its analogue video standards are left out");
        if (v4l2_dv_timings timings{}; node_.ask(VIDIOC_G_DV_TIMINGS, timings))
            context_.warn("DV timings and an EDID are described only for sub-devices");
    }

    const RealVideoNode& node_;
    const Surroundings& around_;
    const Context& context_;
    FormatRequest present_;
    std::vector<ProbedFormat> formats_;
    std::optional<std::map<u32, std::vector<u32>>> codes_;
    bool resizes_ = false;
    Keys keys_;
};

}  // namespace

Keys describe_video_node(const RealVideoNode& node, const Surroundings& around,
                         const Context& context) {
    return NodeReader(node, around, context).describe();
}

}  // namespace subdevsim::snapshot
