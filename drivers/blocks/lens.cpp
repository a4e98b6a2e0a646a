// A sub-device with no pads, such as a lens or a flash: all that it has is its board's controls.
#include "drivers/blocks/blocks.hpp"
#include "drivers/core/subdev/subdev.hpp"

namespace subdevsim {
namespace {

class Lens : public Subdev {
public:
    Lens() : Subdev(MEDIA_ENT_F_LENS) { features_.formats = false; }
    State default_state() const override { return {}; }
};

}  // namespace

std::unique_ptr<Entity> make_lens(Setting& /*entity*/) {
    return std::make_unique<Lens>();
}

}  // namespace subdevsim
