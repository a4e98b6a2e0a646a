// A path's resizer, which crops and scales YUV, and lets Bayer pass.
#include "drivers/pixels/transforms.hpp"
#include "drivers/rkisp1/block.hpp"
#include "drivers/rkisp1/formats.hpp"
#include "drivers/rkisp1/rkisp1.hpp"

namespace subdevsim::rkisp1 {
namespace {

class Resizer : public Block {
public:
    explicit Resizer(Path path) : Block(MEDIA_ENT_F_PROC_VIDEO_SCALER), path_(std::move(path)) {
        features_.frame_sizes = false;
        features_.selections = true;
        add_pads(1, required_sink);
        add_pads(1, MEDIA_PAD_FL_SOURCE | MEDIA_PAD_FL_MUST_CONNECT);
    }

    State default_state() const override {
        return {
            {{sink, {default_yuv_format, Rect::of(default_size)}}, {source, {default_yuv_format}}},
            {}};
    }

    std::vector<u32> codes(const State& /*state*/, Stream at) const override {
        if (at == sink) return path_.takes_bayer ? output_codes() : std::vector{yuv422_code};
        std::vector<u32> all;
        for (const Path::Output& output : path_.outputs)
            if (all.empty() || all.back() != output.code) all.push_back(output.code);
        return all;
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        Format& in = state.format(sink);
        Format& out = state.format(source);
        if (at == sink) {
            in = sink_format(wanted, codes(state, sink), yuv422_code);
            out = in.with_size(out.size);
            set_crop(state, state[sink].crop);
            return;
        }
        if (!is_bayer(in.code) && (wanted.code == yuv422_code || wanted.code == yuv420_code))
            out.code = wanted.code;
        out.size = path_.sizes.fit(wanted.size, Rounding::down);
    }

    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override {
        if (at == sink && target == V4L2_SEL_TGT_CROP) return state[sink].crop;
        if (at == sink && target == V4L2_SEL_TGT_CROP_BOUNDS)
            return Rect::of(state.format(sink).size);
        return std::nullopt;
    }

    void set_selection(State& state, Stream /*at*/,
                       const SelectionRequest& request) const override {
        set_crop(state, request.rect);
    }

    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        const State& state = running();
        const PictureRef in = conformed(inputs(sink), state.format(sink));
        return conformed(cropped(in, state[sink].crop), state.format(source));
    }

private:
    static constexpr Stream sink{0}, source{1};

    static void set_crop(State& state, const Rect& wanted) {
        const Rect whole = Rect::of(state.format(sink).size);
        state[sink].crop = is_bayer(state.format(sink).code) ? whole : fitted_crop(wanted, whole);
    }

    Path path_;
};

}  // namespace

std::unique_ptr<Entity> make_resizer(Setting& entity) {
    return std::make_unique<Resizer>(Path::read(entity));
}

}  // namespace subdevsim::rkisp1
