#include "drivers/generic/camera_node.hpp"

#include "drivers/base/clock.hpp"
#include "drivers/dma/dma_engine.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/scene/scene.hpp"

namespace subdevsim {
namespace {

// The node's own interval overrules it, where it has one.
struct InnerSensor : FrameOrigin {
    u64 frame_period_ns() const override { return period_ns({1, 30}); }
};

class CameraNode : public DmaEngine, public SceneViewer {
public:
    explicit CameraNode(Setting& entity)
        : DmaEngine(DmaSettings::read(entity, false, false)), scene_(entity) {
        if (is_metadata()) entity.take("format").fail("a camera makes images, not metadata");
        if (settings_.crops) entity.take("crop").fail("a camera has no pad to crop from");
        features_.io_mc = false;
        if (!entity.take_boolean("pad", true)) pads().clear();
    }

    subdevsim::FrameOrigin* origin() override { return &sensor_; }
    Scene* scene() override { return &scene_; }

    Fill fill(const PictureRef& /*picture*/) override {
        const PictureRef lit =
            amplified(scene_.view(Framing::of(format().size), sensor_), scene_.illumination());
        const PictureRef mirrored = flipped(lit, controls().value_or(V4L2_CID_HFLIP, 0) != 0,
                                            controls().value_or(V4L2_CID_VFLIP, 0) != 0);
        return DmaEngine::fill(scene_.stamped(mirrored, sensor_));
    }

private:
    Scene scene_;
    InnerSensor sensor_;
};

}  // namespace

std::unique_ptr<Entity> make_generic_camera(Setting& entity) {
    return std::make_unique<CameraNode>(entity);
}

}  // namespace subdevsim
