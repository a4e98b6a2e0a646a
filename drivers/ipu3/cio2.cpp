// One port of the CIO2: a CSI-2 receiver, and the DMA engine that packs its frames.
#include <algorithm>

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/ipu3/ipu3.hpp"
#include "drivers/ipu3/limits.hpp"

namespace subdevsim::ipu3 {
namespace {

struct PortFormat {
    u32 code;
    u32 fourcc;
};

// The first is the default.
constexpr PortFormat port_formats[] = {{MEDIA_BUS_FMT_SGRBG10_1X10, V4L2_PIX_FMT_IPU3_SGRBG10},
                                       {MEDIA_BUS_FMT_SGBRG10_1X10, V4L2_PIX_FMT_IPU3_SGBRG10},
                                       {MEDIA_BUS_FMT_SBGGR10_1X10, V4L2_PIX_FMT_IPU3_SBGGR10},
                                       {MEDIA_BUS_FMT_SRGGB10_1X10, V4L2_PIX_FMT_IPU3_SRGGB10},
                                       {MEDIA_BUS_FMT_Y10_1X10, V4L2_PIX_FMT_IPU3_Y10}};
constexpr Size initial_port_size{1936, 1096};

class Receiver : public Subdev {
public:
    Receiver() : Subdev(MEDIA_ENT_F_VID_IF_BRIDGE) {
        add_pads(1, required_sink);
        add_pads(1, MEDIA_PAD_FL_SOURCE);
        features_.frame_sizes = false;
        features_.busy_while_streaming = false;
        set_event_types(1U << V4L2_EVENT_FRAME_SYNC);
        set_logs_status(false);
    }

    State default_state() const override { return initial_state(V4L2_COLORSPACE_RAW); }

    std::vector<u32> codes(const State& /*state*/, Stream /*at*/) const override {
        std::vector<u32> all(std::size(port_formats));
        std::ranges::transform(port_formats, all.begin(), &PortFormat::code);
        return all;
    }

    // The driver keeps whatever colorimetry it is given.
    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at == source) return;
        const bool is_known = std::ranges::count(port_formats, wanted.code, &PortFormat::code) != 0;
        state.format(sink) = {is_known ? wanted.code : port_formats[0].code,
                              wanted.size.bounded_to(largest_frame), V4L2_FIELD_NONE, wanted.color};
        state.format(source) = state.format(sink);
    }

    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        return inputs(sink);
    }

private:
    static constexpr Stream sink{0}, source{1};

    static State initial_state(u32 colorspace) {
        const Format format{port_formats[0].code, initial_port_size, V4L2_FIELD_NONE, {colorspace}};
        return {{{sink, {format}}, {source, {format}}}, {}};
    }

    // Only TRY formats begin with a colour space.
    void on_registered() override { set_active(initial_state(V4L2_COLORSPACE_DEFAULT)); }
};

class PortDma : public VideoNode {
public:
    PortDma() : VideoNode(V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, MEDIA_PAD_FL_MUST_CONNECT) {
        features_.io_mc = false;
        features_.removes_buffers = false;
        features_.frame_sizes = false;
        features_.min_queued_buffers = 1;
        features_.mismatch_error = EINVAL;
    }

    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        std::vector<const PixelFormat*> found;
        for (const auto& [code, fourcc] : port_formats)
            if (bus_code == 0 || bus_code == code) found.push_back(find_pixel_format(fourcc));
        return found;
    }

    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override {
        return {FrameSizes::of(size_range)};
    }

    VideoFormat default_format() const override { return try_format({0, initial_port_size}); }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        VideoFormat format{pixel ? pixel : formats(0).front(),
                           size_range.fit(wanted.size, Rounding::down),
                           V4L2_FIELD_NONE,
                           {V4L2_COLORSPACE_RAW}};
        format.lay_out(line_alignment);
        return format;
    }

    std::string connector_name() const override { return "camera"; }

private:
    static constexpr SizeRange size_range{{1, 1}, largest_frame};
};

}  // namespace

std::unique_ptr<Entity> make_csi2(Setting& /*entity*/) {
    return std::make_unique<Receiver>();
}

std::unique_ptr<Entity> make_cio2(Setting& /*entity*/) {
    return std::make_unique<PortDma>();
}

}  // namespace subdevsim::ipu3
