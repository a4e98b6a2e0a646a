#include "drivers/dma/dma_settings.hpp"

#include "drivers/settings/default_formats.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/fourcc.hpp"

namespace subdevsim {
namespace {

const PixelFormat& read_fourcc(const Setting& where, std::string_view text) {
    std::vector<std::string> names;
    for (const PixelFormat& pixel : all_pixel_formats())
        if (names.emplace_back(uapi::fourcc_name(pixel.fourcc)) == trim(text)) return pixel;
    where.fail("unknown pixel format {}{}", quote(text), suggestion(text, names));
}

std::vector<Fraction> read_intervals(Setting& map) {
    std::vector<Fraction> intervals;
    for (const Setting& item : map.take_items("intervals"))
        intervals.push_back(read_fraction(item));
    return intervals;
}

class DmaReader {
public:
    DmaReader(Setting& entity, bool output)
        : entity_(entity),
          output_(output),
          multiplanar_(entity.take_boolean("multiplanar", false)) {}

    DmaSettings read(bool must_connect_by_default) {
        const Setting& format = entity_.take("format");
        read_initial_format(format);
        settings_.buffer_type = buffer_type();
        settings_.must_connect = entity_.take_boolean("must_connect", must_connect_by_default);
        settings_.stride_alignment = entity_.take_number("stride_alignment", 1, 1, 4096);
        settings_.keeps_stride = entity_.take_boolean("keeps_stride", false);
        settings_.sizes = read_range();
        if (!is_metadata()) read_image_keys();
        read_formats();
        check_initial_format(format);
        return settings_;
    }

private:
    bool is_metadata() const { return settings_.initial_pixel->family == PixelFamily::metadata; }

    void read_initial_format(const Setting& format) {
        const auto halves = split(format.text(), '/');
        const PixelFormat& pixel = read_fourcc(format, halves[0]);
        if (halves.size() != (pixel.structure_size ? 1 : 2))
            format.fail("expected a format like RGB3/640x480 or SDSS, not {}",
                        quote(format.text()));
        settings_.initial_pixel = &pixel;
        settings_.initial_size =
            pixel.structure_size ? Size{pixel.structure_size, 1} : parse_size(format, halves[1]);
    }

    void check_initial_format(const Setting& format) const {
        const std::string name = quote(uapi::fourcc_name(settings_.initial_pixel->fourcc));
        const auto* supported = settings_.find(settings_.initial_pixel->fourcc);
        if (!supported) format.fail("{} is not among the node's formats", name);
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
            settings_.fields = read_fields(*fields);
        if (!output_) {
            settings_.intervals = read_intervals(entity_);
            settings_.io_mc = entity_.take_boolean("io_mc", true);
            settings_.crops = entity_.take_boolean("crop", false);
        }
        shared_sizes_ = read_discrete_sizes(entity_);
        if (settings_.crops && (!settings_.io_mc || !shared_sizes_.empty()))
            entity_.take("crop").fail("a node that crops needs io_mc, and a range of sizes");
    }

    static std::vector<u32> read_fields(const Setting& list) {
        std::vector<Named<u32>> names;
        for (u32 field = V4L2_FIELD_NONE; field < field_words.values.size(); ++field)
            names.push_back({field_words.values[field], field});
        std::vector<u32> fields;
        for (const Setting& item : list.items())
            fields.push_back(item.choice(names, "field").value);
        if (fields.empty()) list.fail("the list of fields is empty");
        return fields;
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
            if (intervals.empty()) intervals = settings_.intervals;
            sizes.push_back({size, std::move(intervals)});
        }
        return sizes;
    }

    bool can_support(const PixelFormat& pixel) const {
        if (is_metadata()) return &pixel == settings_.initial_pixel;
        return pixel.family != PixelFamily::metadata &&
               (multiplanar_ || pixel.memory_planes == 1) && (!output_ || pixel.can_unpack());
    }

    void read_formats() {
        Setting* formats = entity_.take_optional("formats");
        if (!formats) {
            if (is_metadata()) settings_.formats.push_back({settings_.initial_pixel});
            for (const PixelFormat* pixel : default_formats(output_))
                if (can_support(*pixel)) settings_.formats.push_back({pixel, {}, shared_sizes_});
            return;
        }
        for (Setting& item : formats->items()) settings_.formats.push_back(read_format_item(item));
    }

    DmaSettings::SupportedFormat read_format_item(Setting& item) const {
        const bool is_map = item.kind() == Setting::Kind::map;
        const Setting& name = is_map ? item.take("fourcc") : item;
        const PixelFormat& pixel = read_fourcc(name, name.text());
        if (!can_support(pixel)) name.fail("this kind of node cannot offer {}", quote(name.text()));
        if (settings_.find(pixel.fourcc)) name.fail("{} is given twice", quote(name.text()));

        DmaSettings::SupportedFormat format{&pixel};
        if (const Setting* codes = is_map ? item.take_optional("codes") : nullptr)
            format.codes = read_bus_codes(*codes);
        if (is_map && !is_metadata() && !settings_.crops) format.sizes = read_discrete_sizes(item);
        if (format.sizes.empty()) format.sizes = shared_sizes_;
        if (!is_map || pixel.structure_size) return format;
        if (item.find("min_size") || item.find("max_size") || item.find("size_step"))
            format.limits = SizeLimits::read(item, settings_.sizes);
        if (const Setting* alignment = item.take_optional("stride_alignment"))
            format.stride_alignment = alignment->number(1, 4096);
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

DmaSettings DmaSettings::read(Setting& entity, bool output, bool must_connect_by_default) {
    return DmaReader(entity, output).read(must_connect_by_default);
}

const DmaSettings::SupportedFormat* DmaSettings::find(u32 fourcc) const {
    const auto found = std::ranges::find(
        formats, fourcc, [](const SupportedFormat& format) { return format.pixel->fourcc; });
    return found == formats.end() ? nullptr : &*found;
}

}  // namespace subdevsim
