// Video nodes: the DMA engines between a pad and memory.
#include "drivers/core/video/video_node.hpp"
#include "drivers/dma/dma.hpp"
#include "drivers/pixels/packing.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

const PixelFormat& read_fourcc(const Setting& where, std::string_view text) {
    std::vector<std::string> names;
    for (const auto& pixel : all_pixel_formats())
        if (names.emplace_back(uapi::fourcc_name(pixel.fourcc)) == trim(text)) return pixel;
    where.fail("unknown pixel format {}{}", quote(text), suggestion(text, names));
}

class VideoNodeReader {
public:
    VideoNodeReader(Setting& entity, bool output)
        : entity_(entity),
          output_(output),
          multiplanar_(entity.take_boolean("multiplanar", false)) {}

    VideoNodeConfig read() {
        const Setting& format = entity_.take("format");
        const auto halves = split(format.text(), '/');
        const PixelFormat& pixel = read_fourcc(format, halves[0]);
        if (halves.size() != (pixel.structure_size ? 1 : 2))
            format.fail("expected a format like RGB3/640x480 or SDSS, not {}",
                        quote(format.text()));
        config_.initial = {&pixel, pixel.structure_size ? Size{pixel.structure_size, 1}
                                                        : parse_size(format, halves[1])};
        metadata_ = config_.initial.pixel->family == PixelFamily::metadata;
        config_.buffer_type = buffer_type();
        config_.vimc_rules = has_vimc_rules(entity_);
        config_.must_connect =
            entity_.take_boolean("must_connect", !output_ && !config_.vimc_rules);
        config_.sizes = read_sizes(config_.initial.size);
        read_offers();
        if (std::ranges::count(config_.offers, config_.initial.pixel,
                               &VideoNodeConfig::Offer::pixel) == 0)
            format.fail("{} is not among the node's formats", quote(halves[0]));
        check_size_in_range(format, config_.initial.size, config_.sizes);
        return config_;
    }

private:
    u32 buffer_type() const {
        if (metadata_ && multiplanar_) entity_.take("multiplanar").fail("metadata has one plane");
        if (metadata_) return output_ ? V4L2_BUF_TYPE_META_OUTPUT : V4L2_BUF_TYPE_META_CAPTURE;
        if (multiplanar_)
            return output_ ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
        return output_ ? V4L2_BUF_TYPE_VIDEO_OUTPUT : V4L2_BUF_TYPE_VIDEO_CAPTURE;
    }

    SizeRange read_sizes(Size initial) const {
        if (config_.initial.pixel->structure_size) return SizeRange::only(initial);
        const SizeRange sizes = read_size_range(entity_, {2, 2});
        constexpr size_t most_pixels = size_t{1} << 28;
        if (sizes.max.area() > most_pixels)
            entity_.take("max_size").fail("a frame has at most 16384x16384 pixels");
        return sizes;
    }

    bool can_offer(const PixelFormat& pixel) const {
        if (metadata_) return &pixel == config_.initial.pixel;
        return pixel.family != PixelFamily::metadata &&
               (multiplanar_ || pixel.memory_planes == 1) && (!output_ || pixel.can_unpack());
    }

    void read_offers() {
        Setting* formats = entity_.take_optional("formats");
        if (!formats) {
            for (const auto& pixel : all_pixel_formats())
                if (can_offer(pixel)) config_.offers.push_back({&pixel});
            return;
        }
        for (Setting& item : formats->items()) {
            const bool has_codes = item.kind() == Setting::Kind::map;
            const Setting& name = has_codes ? item.take("fourcc") : item;
            const PixelFormat& pixel = read_fourcc(name, name.text());
            if (!can_offer(pixel))
                name.fail("this kind of node cannot offer {}", quote(name.text()));
            if (std::ranges::count(config_.offers, &pixel, &VideoNodeConfig::Offer::pixel))
                name.fail("{} is given twice", quote(name.text()));
            config_.offers.push_back(
                {&pixel, has_codes ? read_bus_codes(item.take("codes")) : std::vector<u32>{}});
        }
    }

    Setting& entity_;
    bool output_;
    bool multiplanar_;
    bool metadata_ = false;
    VideoNodeConfig config_;
};

}  // namespace

std::unique_ptr<Entity> make_capture(Setting& entity) {
    return std::make_unique<VideoNode>(VideoNodeReader(entity, false).read());
}

std::unique_ptr<Entity> make_output(Setting& entity) {
    return std::make_unique<VideoNode>(VideoNodeReader(entity, true).read());
}

}  // namespace subdevsim
