#pragma once

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/sensors/sensor_core.hpp"

namespace subdevsim {

// A sensor of the draft common raw sensor model. Pad 0 is its source, internal pad 1 its pixel
// array, and internal pad 2 sends data. Each capture of a frame is a stream of pad 1; they are
// configured as one, so the state of stream 0 is copied to the others.
class CommonRawSensor : public Subdev, public SceneViewer {
public:
    State default_state() const override;
    void apply_routes(State& state) const override;
    std::vector<u32> codes(const State& state, Stream at) const override;
    Format format(const State& state, Stream at) const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;
    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override;
    void set_selection(State& state, Stream at, const SelectionRequest& request) const override;
    FrameOrigin* origin() override { return &core_; }
    Scene* scene() override { return &core_.scene(); }
    PictureRef render(Stream source, const Inputs& inputs) const override;
    std::optional<FrameDescriptor> describe(Stream source,
                                            std::optional<FrameDescriptor> input) const override;

protected:
    // What pad 2 sends.
    struct Data {
        u32 internal_code;
        u32 data_type;
    };

    CommonRawSensor(Setting& entity, u32 captures, Data data);

    virtual Size data_size(Size image) const = 0;
    virtual PictureRef render_data(Size size) const = 0;
    PictureRef render_capture(u32 capture) const;
    bool is_image(Stream at) const { return at.pad != data_pad && at.id < captures_; }

    RawSensorCore core_;

private:
    static constexpr Stream output{0}, array{1};
    static constexpr u32 data_pad = 2;

    void on_active_set() override;
    void read_codes(Setting& entity);
    std::vector<Route> known_routes() const;
    // The state keeps unflipped Bayer codes. This is what the source pad shows for one.
    u32 shown_code(u32 code) const;
    Size nearest_binned(Size crop, Size wanted, Rounding rounding) const;
    void propagate(State& state) const;

    u32 captures_;
    Data data_;
    bool raw_codes_;
    std::vector<u32> codes_;
    std::vector<u32> binnings_{1};
    u32 vblank_ = 0;
    Size timed_output_;
};

}  // namespace subdevsim
