// A receiver's video node that neither scales nor converts, and sets up the bridge on its link,
// as the Raspberry Pi's unicam does without the media controller.
#include <algorithm>

#include "drivers/bridges/bridges.hpp"
#include "drivers/bridges/hdmi_bridge.hpp"
#include "drivers/core/video/pipeline.hpp"
#include "drivers/dma/dma_engine.hpp"

namespace subdevsim {
namespace {

class HdmiCapture final : public DmaEngine {
public:
    explicit HdmiCapture(DmaSettings settings) : DmaEngine(std::move(settings)) {
        features_.io_mc = false;
        features_.frame_sizes = false;
    }

    // It starts with what the bridge sends, unless that is registered later.
    VideoFormat default_format() const override {
        const Format bus = linked_format().value_or(Format{0, settings_.initial_size});
        return DmaEngine::try_format(
            {fourcc_for(bus.code, *settings_.initial_pixel), bus.size, bus.field, bus.color});
    }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        FormatRequest fixed = wanted;
        if (!find_format(fixed.fourcc)) fixed.fourcc = format().pixel->fourcc;
        if (const auto state = state_for(*find_format(fixed.fourcc))) {
            const Format bus = bridge()->format(*state, source());
            fixed.size = bus.size;
            fixed.field = bus.field;
            fixed.color = bus.color;
        }
        return DmaEngine::try_format(fixed);
    }

    // NOLINTNEXTLINE(bugprone-parent-virtual-call): without IO_MC, DmaEngine would take anything
    bool accepts(const Format& bus) const override { return VideoNode::accepts(bus); }

private:
    u32 nearest_field(u32 wanted) const override {
        return is_definite_field(wanted) ? wanted : u32{V4L2_FIELD_NONE};
    }

    void on_registered() override {
        DmaEngine::on_registered();
        for (const Link* link : pads()[0].links)
            if (auto* sender = dynamic_cast<HdmiBridge*>(link->source->entity))
                bridge_changes_.push_back(
                    sender->active_changed.connect([this] { follow_code(); }));
    }

    // A client may choose the code on the bridge's own node.
    void follow_code() {
        const auto bus = linked_format();
        if (!bus || owner) return;
        if (const u32 fourcc = fourcc_for(bus->code, *format().pixel);
            fourcc != format().pixel->fourcc)
            set_format(DmaEngine::try_format({fourcc, format().size, format().field, bus->color}));
    }

    u32 fourcc_for(u32 code, const PixelFormat& preferred) const {
        const auto fitting = formats(code);
        return fitting.empty() || std::ranges::count(fitting, &preferred) ? preferred.fourcc
                                                                          : fitting.front()->fourcc;
    }

    void on_state_set() override {
        const auto state = state_for(*format().pixel);
        if (state && *state != bridge()->active() && !bridge()->is_streaming())
            bridge()->set_active(*state);
    }

    Subdev* bridge() const {
        const Link* link = active_input(pads()[0]);
        return link ? dynamic_cast<Subdev*>(link->source->entity) : nullptr;
    }

    Stream source() const { return {active_input(pads()[0])->source->index}; }

    // The state in which the bridge sends what this format is made of, as far as it can.
    std::optional<State> state_for(const PixelFormat& pixel) const {
        if (!bridge() || !bridge()->active().streams.contains(source())) return std::nullopt;
        State state = bridge()->active();
        const Format now = bridge()->format(state, source());
        const auto fills = [&](u32 code) { return std::ranges::count(formats(code), &pixel) != 0; };
        const auto codes = bridge()->codes(state, source());
        const auto code = std::ranges::find_if(codes, fills);
        if (!fills(now.code) && code != codes.end())
            bridge()->set_format(state, source(), now.with_code(*code));
        return state;
    }

    std::vector<Subscription> bridge_changes_;
};

}  // namespace

std::unique_ptr<Entity> make_hdmi_capture(Setting& entity) {
    return std::make_unique<HdmiCapture>(DmaSettings::read(entity, false, true));
}

}  // namespace subdevsim
