// The five video nodes of an ImgU pipe.
#include <algorithm>
#include <cstring>

#include "drivers/base/text.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/ipu3/ipu3.hpp"
#include "drivers/ipu3/limits.hpp"
#include "drivers/ipu3/pipe.hpp"

namespace subdevsim::ipu3 {
namespace {

class PipeNode : public VideoNode {
public:
    PipeNode(u32 buffer_type, std::vector<u32> fourccs)
        : VideoNode(buffer_type), fourccs_(std::move(fourccs)) {
        features_.frame_sizes = false;
        features_.removes_buffers = false;
        features_.min_buffers = 1;
        features_.needs_origin = false;
        features_.first_sequence = 1;
        features_.counts_lost_frames = false;
    }

    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        if (bus_code != 0 && bus_code != MEDIA_BUS_FMT_FIXED) return {};
        std::vector<const PixelFormat*> all(fourccs_.size());
        std::ranges::transform(fourccs_, all.begin(), find_pixel_format);
        return all;
    }

    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override {
        return {FrameSizes::of(size_range)};
    }

    VideoFormat default_format() const override { return try_format({0, Pipe::initial_size}); }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        VideoFormat format{pixel ? pixel : formats(0).front(),
                           size_range.fit(wanted.size, Rounding::up)};
        if (!is_metadata())
            format.color = {is_output() ? V4L2_COLORSPACE_RAW : V4L2_COLORSPACE_SRGB};
        if (const Pad* pad = far_pad(); pad && pad->index == Pipe::output.pad)
            format.size = nearest_output_size(format.size);
        format.lay_out(line_alignment);
        return format;
    }

    // The driver asks the firmware about all the linked nodes together.
    void check_set_format() const override {
        if (is_metadata()) return;
        check_linked();
        if (!pipe()->is_enabled())
            refuse(EINVAL, "the input of {} has no enabled link", quote(pipe()->name()));
    }

    void check_start(const Pipeline& /*pipeline*/) const override { check_can_start(); }
    std::string why_idle() const override { return pipe() ? pipe()->why_idle() : ""; }

    // Only the input needs a buffer. The firmware has spare ones for the other nodes.
    bool allows_job() const override {
        const bool is_input = is_output() && !is_metadata();
        return pipe() && pipe()->is_running() && (!is_input || queue().has_waiting());
    }

protected:
    // Null on a board that links the node to something else.
    Pipe* pipe() const { return far_pad() ? dynamic_cast<Pipe*>(far_pad()->entity) : nullptr; }

private:
    static constexpr SizeRange size_range{{32, 32}, largest_frame, 2};

    const Pad* far_pad() const {
        const auto& links = pads()[0].links;
        if (links.empty()) return nullptr;
        return is_output() ? links.front()->sink : links.front()->source;
    }

    void check_linked() const {
        if (!pipe() || !pads()[0].links.front()->enabled())
            refuse(EINVAL, "{} has no enabled link to an ImgU pipe", quote(name()));
    }

    void check_can_start() const {
        if (pipe() && pipe()->is_busy()) refuse(EBUSY, "the ImgU is already running");
        check_linked();
    }

    void on_registered() override {
        VideoNode::on_registered();
        has_defaults_ = true;
    }

    void on_state_set() override {
        if (has_defaults_ && !is_metadata() && pipe()) pipe()->take_formats();
    }

    void on_start() override {
        check_can_start();
        pipe()->on_node_starting(*this);
    }

    void on_stop() override { pipe()->on_node_stopped(); }

    std::vector<u32> fourccs_;
    bool has_defaults_ = false;
};

class ParameterNode : public PipeNode {
public:
    ParameterNode() : PipeNode(V4L2_BUF_TYPE_META_OUTPUT, {uapi::ipu3::meta_fmt_parameters}) {}

    PictureRef read_buffer(const Buffer& buffer) override {
        const auto given = std::make_unique<uapi::ipu3::Parameters>();
        if (buffer.planes[0].bytes_used < sizeof *given) return nullptr;
        PictureRef copy = VideoNode::read_buffer(buffer);
        std::memcpy(given.get(), copy->image().data(), sizeof *given);
        return pipe()->take_parameters(*given) ? copy : nullptr;
    }
};

}  // namespace

std::unique_ptr<Entity> make_input(Setting& /*entity*/) {
    return std::make_unique<PipeNode>(
        V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE,
        std::vector<u32>{V4L2_PIX_FMT_IPU3_SGRBG10, V4L2_PIX_FMT_IPU3_SBGGR10,
                         V4L2_PIX_FMT_IPU3_SGBRG10, V4L2_PIX_FMT_IPU3_SRGGB10});
}

std::unique_ptr<Entity> make_parameters(Setting& /*entity*/) {
    return std::make_unique<ParameterNode>();
}

std::unique_ptr<Entity> make_output(Setting& /*entity*/) {
    return std::make_unique<PipeNode>(V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
                                      std::vector<u32>{V4L2_PIX_FMT_NV12});
}

std::unique_ptr<Entity> make_statistics(Setting& /*entity*/) {
    return std::make_unique<PipeNode>(V4L2_BUF_TYPE_META_CAPTURE,
                                      std::vector<u32>{uapi::ipu3::meta_fmt_statistics});
}

}  // namespace subdevsim::ipu3
