// A block that turns an RGB picture into its negative, while its control says so.
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/settings/setting_values.hpp"
#include "tests/tutorial/types.hpp"

namespace subdevsim {
namespace {

constexpr u32 cid_negative = V4L2_CID_USER_BASE + 0x1000;

Image invert(const Image& in) {
    Image out(in.encoding(), in.size());
    for (u32 y = 0; y < in.size().height; ++y)
        for (u32 x = 0; x < in.size().width; ++x) out.row<u32>(y)[x] = in.row<u32>(y)[x] ^ 0xffffff;
    return out;
}

class Negative : public Subdev {
public:
    explicit Negative(Size largest) : Subdev(MEDIA_ENT_F_PROC_VIDEO_LUT), sizes_{{1, 1}, largest} {
        add_pads(1, MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_MUST_CONNECT);
        add_pads(1, MEDIA_PAD_FL_SOURCE);
        controls().add({cid_negative, "Negative", V4L2_CTRL_TYPE_BOOLEAN, 0, {0, 1, 1, 1}});
    }

    State default_state() const override {
        State state{{{sink, {}}, {source, {}}}, {}};
        set_format(state, sink, {0, {640, 480}});
        return state;
    }

    std::vector<SizeRange> sizes(const State& /*state*/, Stream /*at*/,
                                 u32 /*code*/) const override {
        return {sizes_};
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at == source) return;  // it follows the sink
        const u32 code = MEDIA_BUS_FMT_RGB888_1X24;
        state.format(sink) = {code, sizes_.fit(wanted.size, Rounding::down), V4L2_FIELD_NONE,
                              wanted.color.completed_for(code)};
        state.format(source) = state.format(sink);
    }

    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        PictureRef in = conformed(inputs(sink), active().format(sink));
        if (controls().value_or(cid_negative, 0) == 0) return in;
        const auto recipe = [](const Image& image) { return invert(image); };
        return Picture::derive(in->encoding(), in->size(), recipe, in);
    }

private:
    static constexpr Stream sink{0};
    static constexpr Stream source{1};
    SizeRange sizes_;
};

}  // namespace

std::unique_ptr<Entity> make_negative(Setting& entity) {
    return std::make_unique<Negative>(read_size(entity.take("max_size")));
}

}  // namespace subdevsim
