// The CSI-2 receiver, imx-mipi-csis, which passes one stream on.
#include <algorithm>

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/isi/bus_formats.hpp"
#include "drivers/isi/isi.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim::isi {
namespace {

class Csis : public Subdev {
public:
    Csis() : Subdev(MEDIA_ENT_F_VID_IF_BRIDGE) {
        add_pads(1, required_sink);
        add_pads(1, MEDIA_PAD_FL_SOURCE | MEDIA_PAD_FL_MUST_CONNECT);
        features_.frame_sizes = false;
        features_.busy_while_streaming = false;
        set_event_types(1U << V4L2_EVENT_FRAME_SYNC);

        // The driver lists the raw codes by depth, with grey last, and lacks 14-bit grey.
        for (const u32 depth : {8U, 10U, 12U, 14U})
            for (const auto family : {uapi::BusFamily::bayer, uapi::BusFamily::yuv})
                for (const u32 code : raw_codes())
                    if (is_family(code, family) && uapi::find_bus_format(code)->depth == depth &&
                        code != MEDIA_BUS_FMT_Y14_1X14)
                        codes_.push_back(code);
        codes_.push_back(MEDIA_BUS_FMT_JPEG_1X8);
    }

    State default_state() const override {
        State state{{{sink, {}}, {source, {}}}, {}};
        set_format(state, sink,
                   {codes_.front(),
                    {640, 480},
                    V4L2_FIELD_NONE,
                    Colorimetry{V4L2_COLORSPACE_SMPTE170M}.spelled_out(false)});
        return state;
    }

    std::vector<u32> codes(const State& state, Stream at) const override {
        return at == sink ? codes_ : Subdev::codes(state, at);
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at == source) return;  // it follows the sink
        const u32 code = std::ranges::count(codes_, wanted.code) ? wanted.code : codes_.front();
        // A line is a whole number of bytes.
        const u32 depth = is_raw(code) ? uapi::find_bus_format(code)->depth : 8;
        const u32 step = depth == 8 ? 1 : depth == 12 ? 2 : 4;
        const Size size{
            SizeRange{{step, step}, {longest / step * step, longest / step * step}, step}
                .fit(wanted.size, Rounding::nearest)
                .width,
            std::clamp(wanted.size.height, 1U, longest)};
        state.format(sink) = {code, size, V4L2_FIELD_NONE, wanted.color};
        state.format(source) = state.format(sink).with_code(
            code == MEDIA_BUS_FMT_BGR888_1X24 ? MEDIA_BUS_FMT_RGB888_1X24 : code);
    }

    bool takes_one_link_per_sink() const override { return true; }

    // A format that is set during a stream reaches the hardware only at the next start.
    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        return inputs(sink);
    }

private:
    static constexpr Stream sink{0}, source{1};
    static constexpr u32 longest = 0xffff;

    std::vector<u32> codes_{MEDIA_BUS_FMT_UYVY8_1X16, MEDIA_BUS_FMT_RGB565_1X16,
                            MEDIA_BUS_FMT_BGR888_1X24};
};

}  // namespace

std::unique_ptr<Entity> make_csis(Setting& /*entity*/) {
    return std::make_unique<Csis>();
}

}  // namespace subdevsim::isi
