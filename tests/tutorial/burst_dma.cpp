// A DMA engine that writes RGB in bursts, so each line takes a whole number of them.
#include "drivers/core/video/video_node.hpp"
#include "tests/tutorial/types.hpp"

namespace subdevsim {
namespace {

class BurstDma : public VideoNode {
public:
    explicit BurstDma(u32 burst_bytes)
        : VideoNode(V4L2_BUF_TYPE_VIDEO_CAPTURE, MEDIA_PAD_FL_MUST_CONNECT),
          burst_bytes_(burst_bytes) {
        features_.read = true;
    }

    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        if (bus_code != 0 && bus_code != MEDIA_BUS_FMT_RGB888_1X24) return {};
        return {find_pixel_format(V4L2_PIX_FMT_RGB24), find_pixel_format(V4L2_PIX_FMT_BGR24)};
    }

    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override {
        return {FrameSizes::of(size_range)};
    }

    VideoFormat default_format() const override {
        return try_format({V4L2_PIX_FMT_RGB24, {640, 480}});
    }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        VideoFormat format{pixel ? pixel : formats(0).front(),
                           size_range.fit(wanted.size, Rounding::down),
                           V4L2_FIELD_NONE,
                           {V4L2_COLORSPACE_SRGB}};
        format.lay_out(burst_bytes_);
        return format;
    }

private:
    static constexpr SizeRange size_range{{2, 2}, {4096, 4096}, 2};
    u32 burst_bytes_;
};

}  // namespace

std::unique_ptr<Entity> make_burst_dma(Setting& entity) {
    return std::make_unique<BurstDma>(entity.take_number("burst_bytes", 64, 1, 4096));
}

}  // namespace subdevsim
