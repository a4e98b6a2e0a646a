// The ISP itself. It has no node and no formats: its input node holds the crop and the controls,
// and each capture node scales to its own size.
#include "drivers/core/video/pipeline.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/rpi/vc4/isp_controls.hpp"
#include "drivers/rpi/vc4/isp_statistics.hpp"
#include "drivers/rpi/vc4/vc4.hpp"
#include "drivers/stages/develop.hpp"

namespace subdevsim::vc4 {
namespace {

class Isp : public Subdev {
public:
    Isp() : Subdev(MEDIA_ENT_F_PROC_VIDEO_SCALER) {
        add_pads(1, MEDIA_PAD_FL_SINK);
        add_pads(3, MEDIA_PAD_FL_SOURCE);
        features_.formats = false;
    }

    State default_state() const override {
        State state;
        for (const Pad& pad : pads()) state.streams[{pad.index}].has_format = false;
        return state;
    }

    bool ignores_memory_format(Stream /*at*/) const override { return true; }

    PictureRef render(Stream source, const Inputs& inputs) const override {
        const Link* link = active_input(pads()[input.pad]);
        const auto* node = link ? dynamic_cast<const VideoNode*>(link->source->entity) : nullptr;
        const PictureRef frame = inputs(input);
        if (!node || !frame) return nullptr;

        const bool is_bayer = frame->encoding().kind == Encoding::bayer;
        if (source == statistics)
            return is_bayer ? measured(frame, decode_black_level(node->controls()))
                            : measured(converted(frame, {Encoding::bayer, {}, 16}), {});
        PictureRef part = cropped(frame, node->state().crop);
        return is_bayer ? stages::developed(part, decode_settings(node->controls())) : part;
    }

private:
    static constexpr Stream input{0}, statistics{3};
};

}  // namespace

std::unique_ptr<Entity> make_isp(Setting& /*entity*/) {
    return std::make_unique<Isp>();
}

}  // namespace subdevsim::vc4
