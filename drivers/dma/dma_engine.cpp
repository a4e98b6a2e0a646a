#include "drivers/dma/dma_engine.hpp"

#include "drivers/core/video/pipeline.hpp"
#include "drivers/dma/dma.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim {
namespace {

// All the lines of one field, and then those of the other.
PictureRef with_fields_in_sequence(const PictureRef& frame, bool bottom_first) {
    const auto separate = [](const Image& in, bool starts_at_odd_line) {
        Image out(in.encoding(), in.size());
        const Size line{in.size().width, 1};
        s32 next = 0;
        for (const bool odd : {starts_at_odd_line, !starts_at_odd_line})
            for (s32 y = odd ? 1 : 0; y < in.height(); y += 2)
                out.view({0, next++, line}).copy_from(in.view({0, y, line}));
        return out;
    };
    return Picture::derive(frame->encoding(), frame->size(), separate, frame, bottom_first);
}

// A stream's format, changed to one of these codes if it has none of them and can take one.
Format with_code_among(const std::vector<u32>& codes, const Subdev& subdev, Stream at) {
    const Format own = subdev.format(subdev.active(), at);
    if (std::ranges::count(codes, own.code)) return own;
    for (const u32 code : codes) {
        State tried = subdev.active();
        subdev.set_format(tried, at, own.with_code(code));
        if (subdev.format(tried, at).code == code) return own.with_code(code);
    }
    return own;
}

}  // namespace

DmaEngine::DmaEngine(DmaSettings settings)
    : VideoNode(settings.buffer_type, settings.must_connect ? MEDIA_PAD_FL_MUST_CONNECT : 0U),
      settings_(std::move(settings)) {
    features_.io_mc = settings_.io_mc;
    features_.connectors = settings_.has_connector;
    features_.read = settings_.reads && !is_output() && !is_multiplanar();
    features_.selections = settings_.crops || !settings_.fixed_selections.empty();
    features_.frame_sizes &= !settings_.listed_sizes || !settings_.listed_sizes->empty();
    features_.intervals = !settings_.intervals.empty();
    for (const auto& format : settings_.formats) {
        features_.intervals |= !format.intervals.empty();
        for (const auto& size : format.sizes) features_.intervals |= !size.intervals.empty();
    }
}

void DmaEngine::on_registered() {
    VideoNode::on_registered();
    if (!settings_.initial_interval.valid()) return;
    VideoState initial = state();
    initial.interval = settings_.initial_interval;
    set_state(std::move(initial));
}

u32 DmaEngine::format_flags(const PixelFormat& pixel) const {
    return settings_.find(pixel.fourcc)->flags;
}

std::string DmaEngine::card() const {
    return settings_.card.value_or(VideoNode::card());
}

std::string DmaEngine::connector_name() const {
    return settings_.connector_name.value_or(VideoNode::connector_name());
}

std::vector<const PixelFormat*> DmaEngine::formats(u32 bus_code) const {
    std::vector<const PixelFormat*> found;
    for (const auto& format : settings_.formats)
        if (bus_code == 0 || format.takes(bus_code)) found.push_back(format.pixel);
    return found;
}

std::vector<FrameSizes> DmaEngine::sizes(const PixelFormat& pixel) const {
    std::vector<FrameSizes> found;
    const auto& format = *settings_.find(pixel.fourcc);
    if (format.listed_sizes) return *format.listed_sizes;
    if (settings_.listed_sizes && format.sizes.empty()) return *settings_.listed_sizes;
    found.reserve(format.sizes.size());
    for (const auto& discrete : format.sizes) found.push_back(FrameSizes::only(discrete.size));
    const SizeLimits& limits = settings_.limits_of(format);
    if (found.empty()) found.push_back({limits.min, limits.max, limits.step});
    return found;
}

std::vector<Fraction> DmaEngine::intervals(const PixelFormat& pixel, Size size) const {
    const auto& format = *settings_.find(pixel.fourcc);
    const auto& discrete = format.sizes;
    if (discrete.empty() && settings_.limits_of(format).contains(size))
        return format.intervals.empty() ? settings_.intervals : format.intervals;
    const auto found = std::ranges::find(discrete, size, &DmaSettings::DiscreteSize::size);
    if (found == discrete.end()) return {};
    // Once one size has rates, a program may ask any for them.
    if (features_.intervals && found->intervals.empty()) return {{1, 30}};
    return found->intervals;
}

VideoFormat DmaEngine::default_format() const {
    FormatRequest request{settings_.initial_pixel->fourcc, settings_.initial_size, V4L2_FIELD_ANY};
    request.planes = {{settings_.initial_stride, 0}};
    const auto& given = settings_.initial_properties;
    if (given) request.field = given->field;
    VideoFormat format = try_format(request);
    if (given) format.color = given->color;
    return format;
}

VideoFormat DmaEngine::try_format(const FormatRequest& wanted) const {
    const auto* supported = settings_.find(wanted.fourcc);
    if (!supported) supported = settings_.find(settings_.initial_pixel->fourcc);
    VideoFormat format{supported->pixel, nearest_size(*supported, wanted.size)};
    if (!is_metadata()) {
        format.field = nearest_field(wanted.field);
        format.color = nearest_color(*format.pixel, wanted.color.sanitized());
    }
    std::vector<VideoFormat::Plane> at_least;
    if (settings_.keeps_stride)
        for (const VideoFormat::Plane& plane : wanted.planes) at_least.push_back({plane.stride, 0});
    const u32 alignment = supported->stride_alignment.value_or(settings_.stride_alignment);
    format.lay_out(format.pixel->structure_size ? 1 : alignment, at_least);
    return format;
}

Size DmaEngine::nearest_size(const DmaSettings::SupportedFormat& format, Size wanted) const {
    if (format.sizes.empty()) return settings_.limits_of(format).fit(wanted, Rounding::down);
    const auto distance = [&](const DmaSettings::DiscreteSize& choice) {
        return std::abs(s64{choice.size.width} - wanted.width) +
               std::abs(s64{choice.size.height} - wanted.height);
    };
    return std::ranges::min_element(format.sizes, {}, distance)->size;
}

u32 DmaEngine::nearest_field(u32 wanted) const {
    return std::ranges::count(settings_.fields, wanted) ? wanted : settings_.fields.front();
}

// The encoding and the range say what the pixels really are.
Colorimetry DmaEngine::nearest_color(const PixelFormat& pixel, const Colorimetry& wanted) const {
    if (settings_.keeps_color && wanted.colorspace != V4L2_COLORSPACE_DEFAULT) return wanted;
    if (const auto& own = settings_.find(pixel.fourcc)->color) return *own;
    if (settings_.color) return *settings_.color;
    Colorimetry color = wanted;
    if (color.colorspace == V4L2_COLORSPACE_DEFAULT)
        color.colorspace =
            pixel.family == PixelFamily::bayer ? V4L2_COLORSPACE_RAW : V4L2_COLORSPACE_SRGB;
    if (color.colorspace == V4L2_COLORSPACE_JPEG) color.colorspace = V4L2_COLORSPACE_SRGB;
    const bool yuv = pixel.family == PixelFamily::yuv;
    color.ycbcr_enc = yuv ? V4L2_YCBCR_ENC_601 : V4L2_YCBCR_ENC_DEFAULT;
    color.quantization = yuv ? V4L2_QUANTIZATION_LIM_RANGE : V4L2_QUANTIZATION_FULL_RANGE;
    return color;
}

Rect DmaEngine::crop_bounds() const {
    const auto bus = linked_format();
    return Rect::of(bus ? bus->size : settings_.sizes.max);
}

std::optional<Rect> DmaEngine::selection(u32 target) const {
    if (!settings_.crops) {
        const auto fixed = settings_.fixed_selections.find(target);
        if (fixed == settings_.fixed_selections.end()) return std::nullopt;
        return fixed->second == Rect{} ? Rect::of(format().size) : fixed->second;
    }
    if (target == V4L2_SEL_TGT_CROP) return state().crop;
    if (target == V4L2_SEL_TGT_CROP_BOUNDS || target == V4L2_SEL_TGT_CROP_DEFAULT)
        return crop_bounds();
    return std::nullopt;
}

// The engine does not scale, so the format has the size of the crop.
void DmaEngine::set_selection(VideoState& state, const SelectionRequest& request) const {
    if (!settings_.crops) return;
    const Rect bounds = crop_bounds();
    const Size size = settings_.sizes.within(bounds.size).fit(request.rect.size, request.rounding);
    const VideoFormat& old = state.format;
    if (size != old.size)
        state.format = try_format({old.pixel->fourcc, size, old.field, old.color});
    state.crop = request.rect.with_size(state.format.size)
                     .clamped_to(bounds, state.format.pixel->family == PixelFamily::bayer ? 2 : 1);
}

bool DmaEngine::accepts(const Format& bus) const {
    if (!features_.io_mc) return true;  // it converts whatever its pipeline could give
    const bool crop_fits =
        settings_.crops && state().crop.clamped_to(Rect::of(bus.size)) == state().crop;
    return VideoNode::accepts(crop_fits ? bus.with_size(format().size) : bus);
}

// Without IO_MC, the node passes its format on to its sub-devices, from the sensor down.
void DmaEngine::on_state_set() {
    if (features_.io_mc || is_output() || is_metadata()) return;
    const Pipeline pipeline = Pipeline::trace(*this);
    std::optional<Format> arriving;
    for (size_t i = pipeline.streams.size(); i-- > 0;) {
        const auto [entity, at] = pipeline.streams[i];
        auto* subdev = dynamic_cast<Subdev*>(entity);
        if (!subdev) continue;
        State next = subdev->active();
        const Format sized = with_code_among(wanted_codes(), *subdev, at).with_size(format().size);
        if (!subdev->is_streaming()) {
            subdev->set_format(next, at,
                               subdev->is_sink(at.pad) ? arriving.value_or(sized) : sized);
            subdev->set_active(std::move(next));
        }
        arriving = subdev->format(subdev->active(), at);
    }
}

VideoNode::Fill DmaEngine::fill(const PictureRef& picture) {
    PictureRef frame = picture && settings_.crops ? cropped(picture, state().crop) : picture;
    const u32 field = format().field;
    if (frame && (field == V4L2_FIELD_SEQ_TB || field == V4L2_FIELD_SEQ_BT))
        frame = with_fields_in_sequence(scaled(frame, format().size), field == V4L2_FIELD_SEQ_BT);
    return VideoNode::fill(frame);
}

std::unique_ptr<Entity> make_capture(Setting& entity) {
    return std::make_unique<DmaEngine>(DmaSettings::read(entity, false, true));
}

std::unique_ptr<Entity> make_output(Setting& entity) {
    return std::make_unique<DmaEngine>(DmaSettings::read(entity, true, false));
}

}  // namespace subdevsim
