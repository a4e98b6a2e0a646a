#include "drivers/dma/dma_engine.hpp"
#include "drivers/vimc/vimc.hpp"

namespace subdevsim::vimc {
namespace {

// A value that either side leaves at its default agrees with any.
bool colors_agree(const Colorimetry& bus, const Colorimetry& node) {
    const auto agree = [](u32 ours, u32 theirs) { return !ours || !theirs || ours == theirs; };
    return !bus.colorspace || !node.colorspace ||
           (bus.colorspace == node.colorspace && agree(bus.xfer_func, node.xfer_func) &&
            agree(bus.ycbcr_enc, node.ycbcr_enc) && agree(bus.quantization, node.quantization));
}

class VimcVideoNode : public DmaEngine {
public:
    explicit VimcVideoNode(DmaSettings settings) : DmaEngine(std::move(settings)) {
        features_.read = false;
        features_.counts_lost_frames = false;
        features_.validates_other_nodes = true;
    }

    // It reports every size, though it rounds them.
    std::vector<FrameSizes> sizes(const PixelFormat& pixel) const override {
        auto all = DmaEngine::sizes(pixel);
        for (FrameSizes& range : all) range.step = {1, 1};
        return all;
    }

    bool accepts(const Format& bus) const override {
        return DmaEngine::accepts(bus) && colors_agree(bus.color, format().color);
    }

    void check_start(const Pipeline& /*pipeline*/) const override {
        if (pads()[0].pipelines > 0)
            refuse(EINVAL, "another node is streaming from the same pipeline");
    }

private:
    u32 nearest_field(u32 wanted) const override {
        return is_definite_field(wanted) ? wanted : u32{V4L2_FIELD_NONE};
    }

    Colorimetry nearest_color(const PixelFormat& /*pixel*/,
                              const Colorimetry& wanted) const override {
        return wanted.colorspace ? wanted : Colorimetry{V4L2_COLORSPACE_SRGB};
    }
};

std::unique_ptr<Entity> make_video_node(Setting& entity, bool output) {
    if (!has_rules(entity)) return nullptr;
    return std::make_unique<VimcVideoNode>(DmaSettings::read(entity, output, false));
}

}  // namespace

std::unique_ptr<Entity> make_capture(Setting& entity) {
    return make_video_node(entity, false);
}

std::unique_ptr<Entity> make_output(Setting& entity) {
    return make_video_node(entity, true);
}

}  // namespace subdevsim::vimc
