// The CSI-2 receiver, which passes frames on as they are.
#include "drivers/pixels/transforms.hpp"
#include "drivers/rkisp1/block.hpp"
#include "drivers/rkisp1/formats.hpp"
#include "drivers/rkisp1/rkisp1.hpp"

namespace subdevsim::rkisp1 {
namespace {

class Csi : public Block {
public:
    Csi() : Block(MEDIA_ENT_F_VID_IF_BRIDGE) {
        features_.frame_sizes = false;
        add_pads(1, required_sink);
        add_pads(1, MEDIA_PAD_FL_SOURCE | MEDIA_PAD_FL_MUST_CONNECT);
    }

    State default_state() const override {
        const Format format{default_input_code, default_size};
        return {{{sink, {format}}, {source, {format}}}, {}};
    }

    std::vector<u32> codes(const State& state, Stream at) const override {
        return at == sink ? input_codes() : Subdev::codes(state, at);
    }

    // The receiver keeps no colorimetry.
    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at == source) return;
        const Format nearest = sink_format(wanted, input_codes(), default_input_code);
        state.format(sink) = state.format(source) = {nearest.code, nearest.size};
    }

    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        return conformed(inputs(sink), running().format(source));
    }

private:
    static constexpr Stream sink{0}, source{1};
};

}  // namespace

std::unique_ptr<Entity> make_csi(Setting& /*entity*/) {
    return std::make_unique<Csi>();
}

}  // namespace subdevsim::rkisp1
