#include "drivers/dma/dma_settings.hpp"

#include "drivers/dma/opaque_formats.hpp"
#include "drivers/settings/default_formats.hpp"
#include "drivers/settings/selection_targets.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/fourcc.hpp"

namespace subdevsim {
namespace {

// No link carries it, so it stands for a list of codes that is empty on purpose.
constexpr u32 no_bus_code = ~0U;

const PixelFormat& read_fourcc(const Setting& where, std::string_view text) {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> all;
        for (const PixelFormat& pixel : all_pixel_formats())
            all.push_back(uapi::fourcc_name(pixel.fourcc));
        return all;
    }();
    if (const auto found = std::ranges::find(names, trim(text)); found != names.end())
        return all_pixel_formats()[static_cast<size_t>(found - names.begin())];
    where.fail("unknown pixel format {}{}", quote(text), suggestion(text, names));
}

std::vector<Fraction> read_intervals(Setting& map) {
    std::vector<Fraction> intervals;
    for (const Setting& item : map.take_items("intervals"))
        intervals.push_back(read_fraction(item));
    return intervals;
}

std::optional<Colorimetry> read_color(Setting& map) {
    const Setting* words = map.take_optional("colorimetry");
    if (!words) return std::nullopt;
    return parse_format_properties(*words, words->text()).color;
}

std::optional<std::vector<FrameSizes>> read_listed_sizes(Setting& map) {
    Setting* list = map.take_optional("listed_sizes");
    if (!list) return std::nullopt;
    const auto any_size = [](const Setting& at) { return parse_size(at, at.text(), Values::any); };
    std::vector<FrameSizes> listed;
    for (Setting& item : list->items()) {
        const Setting* step = item.take_optional("size_step");
        listed.push_back({any_size(item.take("min_size")), any_size(item.take("max_size")),
                          step ? any_size(*step) : Size{1, 1}, step != nullptr});
    }
    return listed;
}

std::optional<std::string> read_label(Setting& map, std::string_view key) {
    const Setting* label = map.take_optional(key);
    return label ? std::optional(read_short_label(*label)) : std::nullopt;
}

class DmaReader {
public:
    DmaReader(Setting& entity, bool output)
        : entity_(entity),
          output_(output),
          multiplanar_(entity.take_boolean("multiplanar", false)) {}

    DmaSettings read(bool must_connect_by_default, DmaSettings::DefaultFormats defaults) {
        const Setting& format = entity_.take("format");
        read_initial_format(format);
        settings_.buffer_type = buffer_type();
        settings_.must_connect = entity_.take_boolean("must_connect", must_connect_by_default);
        settings_.stride_alignment = entity_.take_number("stride_alignment", 1, 1, 4096);
        settings_.keeps_stride = entity_.take_boolean("keeps_stride", false);
        settings_.sizes = read_range();
        settings_.card = read_label(entity_, "card");
        settings_.connector_name = read_label(entity_, "connector");
        settings_.has_connector = entity_.take_boolean("has_connector", true);
        settings_.reads = entity_.take_boolean("read", true);
        settings_.io_mc = entity_.take_boolean("io_mc", true);
        if (!is_metadata()) read_image_keys();
        read_formats(defaults);
        check_initial_format(format);
        return settings_;
    }

private:
    bool is_metadata() const { return settings_.initial_pixel->family == PixelFamily::metadata; }

    void read_initial_format(const Setting& format) {
        std::string_view text = format.text();
        // The first property begins at the last blank before the first colon.
        const size_t colon = text.find(':');
        const size_t blank = colon < text.size() ? text.rfind(' ', colon) : text.size();
        if (blank < text.size()) {
            settings_.initial_properties = parse_format_properties(format, text.substr(blank));
            text = text.substr(0, blank);
        }
        const auto halves = split(text, '/');
        const PixelFormat& pixel = find_initial_pixel(format, halves[0]);
        if (halves.size() != (pixel.structure_size ? 1 : 2))
            format.fail("expected a format like RGB3/640x480 or SDSS, not {}",
                        quote(format.text()));
        settings_.initial_pixel = &pixel;
        settings_.initial_size =
            pixel.structure_size ? Size{pixel.structure_size, 1} : parse_size(format, halves[1]);
    }

    const PixelFormat& find_initial_pixel(const Setting& format, std::string_view name) {
        for (Setting& item : entity_.take_items("formats"))
            if (const PixelFormat* opaque = read_opaque_format(item);
                opaque && uapi::fourcc_name(opaque->fourcc) == trim(name))
                return *opaque;
        return read_fourcc(format, name);
    }

    void check_initial_format(const Setting& format) const {
        const std::string name = quote(uapi::fourcc_name(settings_.initial_pixel->fourcc));
        const auto* supported = settings_.find(settings_.initial_pixel->fourcc);
        if (!supported) format.fail("{} is not among the node's formats", name);
        if (supported->pixel->structure_size) return;
        if (supported->sizes.empty())
            settings_.limits_of(*supported).check(format, settings_.initial_size);
        else if (!std::ranges::count(supported->sizes, settings_.initial_size,
                                     &DmaSettings::DiscreteSize::size))
            format.fail("{} is not among the sizes of {}", to_string(settings_.initial_size), name);
    }

    u32 buffer_type() const {
        if (is_metadata() && multiplanar_)
            entity_.take("multiplanar").fail("metadata has one plane");
        if (is_metadata()) return output_ ? V4L2_BUF_TYPE_META_OUTPUT : V4L2_BUF_TYPE_META_CAPTURE;
        if (multiplanar_)
            return output_ ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
        return output_ ? V4L2_BUF_TYPE_VIDEO_OUTPUT : V4L2_BUF_TYPE_VIDEO_CAPTURE;
    }

    SizeLimits read_range() const {
        if (settings_.initial_pixel->structure_size)
            return SizeLimits::only(settings_.initial_size);
        return SizeLimits::read(entity_, {});
    }

    void read_image_keys() {
        if (const Setting* fields = entity_.take_optional("fields"))
            settings_.fields = read_field_list(*fields);
        settings_.listed_sizes = read_listed_sizes(entity_);
        settings_.color = read_color(entity_);
        settings_.keeps_color = entity_.take_boolean("keeps_colorimetry", false);
        settings_.initial_stride = entity_.take_number("stride", 0);
        if (Setting* selections = entity_.take_optional("selections")) read_selections(*selections);
        if (!output_) {
            if (const Setting* interval = entity_.take_optional("interval"))
                settings_.initial_interval = read_fraction(*interval);
            settings_.intervals = read_intervals(entity_);
            settings_.crops = entity_.take_boolean("crop", false);
        }
        shared_sizes_ = read_discrete_sizes(entity_);
        if (settings_.crops && (!settings_.io_mc || !shared_sizes_.empty()))
            entity_.take("crop").fail("a node that crops needs io_mc, and a range of sizes");
    }

    void read_selections(Setting& map) {
        for (const auto& [key, target] : selection_target_names)
            if (const Setting* rect = map.take_optional(key))
                settings_.fixed_selections[target] =
                    rect->text() == "format" ? Rect{} : read_rect(*rect, Values::any);
    }

    std::vector<DmaSettings::DiscreteSize> read_discrete_sizes(Setting& map) const {
        std::vector<DmaSettings::DiscreteSize> sizes;
        for (Setting& item : map.take_items("sizes")) {
            const bool is_map = item.kind() == Setting::Kind::map;
            const Size size = read_size(is_map ? item.take("size") : item);
            check_frame_area(item, size);
            if (std::ranges::count(sizes, size, &DmaSettings::DiscreteSize::size))
                item.fail("{} is given twice", to_string(size));
            auto intervals = is_map && !output_ ? read_intervals(item) : std::vector<Fraction>{};
            if (intervals.empty()) intervals = read_intervals_of(map);
            sizes.push_back({size, std::move(intervals)});
        }
        return sizes;
    }

    // A format's own, or else the node's.
    std::vector<Fraction> read_intervals_of(Setting& map) const {
        auto own = output_ ? std::vector<Fraction>{} : read_intervals(map);
        return own.empty() ? settings_.intervals : own;
    }

    bool can_support(const PixelFormat& pixel) const {
        if (is_metadata()) return pixel.family == PixelFamily::metadata;
        return pixel.family != PixelFamily::metadata &&
               (multiplanar_ || pixel.memory_planes == 1) && (!output_ || pixel.can_unpack());
    }

    void read_formats(DmaSettings::DefaultFormats defaults) {
        Setting* formats = entity_.take_optional("formats");
        const auto offer = [&](const PixelFormat& pixel) {
            if (can_support(pixel)) settings_.formats.push_back({&pixel, {}, shared_sizes_});
        };
        if (formats)
            for (Setting& item : formats->items())
                settings_.formats.push_back(read_format_item(item));
        else if (is_metadata())
            offer(*settings_.initial_pixel);
        else if (defaults == DmaSettings::DefaultFormats::all)
            for (const PixelFormat& pixel : all_pixel_formats()) offer(pixel);
        else
            for (const PixelFormat* pixel : default_formats(output_)) offer(*pixel);
    }

    DmaSettings::SupportedFormat read_format_item(Setting& item) const {
        const bool is_map = item.kind() == Setting::Kind::map;
        const Setting& name = is_map ? item.take("fourcc") : item;
        const PixelFormat* opaque = read_opaque_format(item);
        const PixelFormat& pixel = opaque ? *opaque : read_fourcc(name, name.text());
        if (!can_support(pixel)) name.fail("this kind of node cannot offer {}", quote(name.text()));
        if (settings_.find(pixel.fourcc)) name.fail("{} is given twice", quote(name.text()));

        DmaSettings::SupportedFormat format{&pixel};
        if (const Setting* codes = is_map ? item.take_optional("codes") : nullptr)
            format.codes =
                codes->items().empty() ? std::vector{no_bus_code} : read_bus_codes(*codes);
        if (is_map && !is_metadata() && !output_) format.intervals = read_intervals(item);
        if (is_map && !is_metadata() && !settings_.crops) format.sizes = read_discrete_sizes(item);
        if (format.sizes.empty()) format.sizes = shared_sizes_;
        if (!is_map || pixel.structure_size) return format;
        if (item.find("min_size") || item.find("max_size") || item.find("size_step"))
            format.limits = SizeLimits::read(item, settings_.sizes);
        if (const Setting* alignment = item.take_optional("stride_alignment"))
            format.stride_alignment = alignment->number(1, 4096);
        if (const Setting* flags = item.take_optional("flags"))
            format.flags = flags->flags(format_flag_names, "format flag");
        format.listed_sizes = read_listed_sizes(item);
        format.color = read_color(item);
        return format;
    }

    Setting& entity_;
    bool output_;
    bool multiplanar_;
    std::vector<DmaSettings::DiscreteSize> shared_sizes_;
    DmaSettings settings_;
};

}  // namespace

bool DmaSettings::SupportedFormat::takes(u32 code) const {
    if (!codes.empty()) return std::ranges::count(codes, code) != 0;
    return uapi::is_released(code) && pixel->suits(*uapi::find_bus_format(code));
}

DmaSettings DmaSettings::read(Setting& entity, bool output, bool must_connect_by_default,
                              DefaultFormats defaults) {
    return DmaReader(entity, output).read(must_connect_by_default, defaults);
}

const DmaSettings::SupportedFormat* DmaSettings::find(u32 fourcc) const {
    const auto found = std::ranges::find(
        formats, fourcc, [](const SupportedFormat& format) { return format.pixel->fourcc; });
    return found == formats.end() ? nullptr : &*found;
}

}  // namespace subdevsim
