// The nodes for parameters and statistics. Neither starts the ISP; they take part while it runs.
#include <algorithm>
#include <map>

#include "drivers/base/refusal.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/rkisp1/isp.hpp"
#include "drivers/rkisp1/parameters.hpp"
#include "drivers/rkisp1/rkisp1.hpp"

namespace subdevsim::rkisp1 {
namespace {

class MetadataNode : public VideoNode {
public:
    MetadataNode(u32 buffer_type, std::initializer_list<u32> fourccs) : VideoNode(buffer_type) {
        features_.io_mc = features_.connectors = features_.removes_buffers = false;
        features_.max_buffers = 8;
        features_.starts_pipeline = false;
        features_.sequence_from_origin = true;
        for (const u32 fourcc : fourccs) formats_.push_back(find_pixel_format(fourcc));
    }

    std::vector<const PixelFormat*> formats(u32 /*bus_code*/) const override { return formats_; }
    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override { return {}; }
    VideoFormat default_format() const override { return try_format({}); }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        VideoFormat format{pixel ? pixel : formats_.front(), {}};
        format.lay_out();
        return format;
    }

    std::string card() const override { return name(); }
    bool accepts(const Format& /*bus*/) const override { return true; }

private:
    std::vector<const PixelFormat*> formats_;
};

class StatsNode : public MetadataNode {
public:
    StatsNode() : MetadataNode(V4L2_BUF_TYPE_META_CAPTURE, {V4L2_META_FMT_RK_ISP1_STAT_3A}) {}

    bool takes_frame() const override {
        const Isp* isp = Isp::linked_to(*this);
        return isp && isp->is_measuring();
    }
};

class ParamsNode : public MetadataNode {
public:
    ParamsNode()
        : MetadataNode(V4L2_BUF_TYPE_META_OUTPUT,
                       {V4L2_META_FMT_RK_ISP1_PARAMS, hardware::meta_fmt_ext_params}) {}

    // What counts is a copy, so a client that writes to a queued buffer changes nothing.
    void check_buffer(const Buffer& buffer) const override {
        const Buffer::Plane& plane = buffer.planes.front();
        if (plane.bytes_used > format().planes.front().size)
            refuse(EINVAL, "bytesused is {}, which is more than the format has", plane.bytes_used);
        std::vector<u8> payload(plane.memory->data(), plane.memory->data() + plane.bytes_used);
        if (is_extensible())
            check_ext_params(payload);
        else
            check_fixed_params(payload);
        payloads_[buffer.index] = std::move(payload);
    }

    PictureRef read_buffer(const Buffer& buffer) override {
        Isp* isp = Isp::linked_to(*this);
        if (!isp) return nullptr;
        const std::vector<u8>& payload = payloads_.at(buffer.index);
        if (is_extensible())
            apply_ext_params(payload, isp->registers(), enabled_blocks_);
        else
            apply_fixed_params(payload, isp->registers());
        return blank({Encoding::data}, {1, 1});  // the ISP reads its registers, and not this
    }

private:
    bool is_extensible() const { return format().pixel->fourcc == hardware::meta_fmt_ext_params; }
    void on_stop() override { enabled_blocks_ = 0; }

    mutable std::map<u32, std::vector<u8>> payloads_;  // by the buffer's index
    u32 enabled_blocks_ = 0;
};

}  // namespace

std::unique_ptr<Entity> make_params(Setting& /*entity*/) {
    return std::make_unique<ParamsNode>();
}

std::unique_ptr<Entity> make_stats(Setting& /*entity*/) {
    return std::make_unique<StatsNode>();
}

}  // namespace subdevsim::rkisp1
