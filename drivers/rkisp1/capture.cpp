// A path's DMA engine.
#include <algorithm>

#include "drivers/core/video/video_node.hpp"
#include "drivers/pixels/frame_writer.hpp"
#include "drivers/rkisp1/formats.hpp"
#include "drivers/rkisp1/isp.hpp"
#include "drivers/rkisp1/rkisp1.hpp"

namespace subdevsim::rkisp1 {
namespace {

class CaptureNode : public VideoNode {
public:
    explicit CaptureNode(Path path)
        : VideoNode(V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE), path_(std::move(path)) {
        features_.user_pointers = features_.removes_buffers = false;
        features_.min_queued_buffers = 3;
        features_.min_buffers = features_.min_queued_buffers + 1;
        features_.sequence_from_origin = true;
        features_.validates_other_nodes = true;
    }

    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        std::vector<const PixelFormat*> found;
        for (const Path::Output& output : path_.outputs)
            if (bus_code == 0 || bus_code == output.code) found.push_back(output.pixel);
        return found;
    }

    // The driver lists even sizes, but takes odd ones too.
    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override {
        return {{path_.sizes.min, path_.sizes.max, {2, 2}}};
    }

    VideoFormat default_format() const override {
        return try_format({V4L2_PIX_FMT_YUYV, default_size});
    }

    // The driver forgets a requested stride before it reads it, so lines are never padded.
    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        VideoFormat format{pixel ? pixel : path_.outputs.front().pixel,
                           path_.sizes.fit(wanted.size, Rounding::down)};
        format.color.xfer_func = wanted.color.xfer_func;
        format.lay_out();
        return format;
    }

    Fill fill(const PictureRef& picture) override {
        prepared_ = writer_->prepare(picture);
        return [writer = writer_, prepared = prepared_,
                limits_grey = limits_grey_](std::span<u8* const> memory) {
            std::vector<u32> used = writer->write(*prepared, memory);
            if (limits_grey)
                for (u8& level : std::span(memory[0], used[0]))
                    level = static_cast<u8>(16 + (level * 219 + 127) / 255);
            return used;
        };
    }

private:
    // The samples have the ISP's encoding and range, although the node's format never says so.
    void on_start() override {
        VideoFormat written = format();
        if (const Isp* isp = Isp::linked_to(*this)) written.color = isp->output_color();
        writer_ = std::make_shared<FrameWriter>(written);
        limits_grey_ = written.pixel->family == PixelFamily::grey &&
                       written.color.quantization != V4L2_QUANTIZATION_FULL_RANGE;
    }

    void on_stop() override {
        writer_.reset();
        prepared_.reset();
    }

    Path path_;
    std::shared_ptr<FrameWriter> writer_;
    PictureRef prepared_;       // holding it keeps its steps cached
    bool limits_grey_ = false;  // GREY is the luma plane of YUV here, so it has that range
};

}  // namespace

std::unique_ptr<Entity> make_capture(Setting& entity) {
    return std::make_unique<CaptureNode>(Path::read(entity));
}

}  // namespace subdevsim::rkisp1
