// A sensor of the common raw sensor model that sends its registers with each frame.
#include <algorithm>
#include <iterator>

#include "drivers/sensors/common_sensor.hpp"
#include "drivers/sensors/register_lines.hpp"
#include "drivers/sensors/sensors.hpp"
#include "uapi/draft.hpp"

namespace subdevsim {
namespace {

class EmbeddedDataSensor : public CommonRawSensor {
public:
    explicit EmbeddedDataSensor(Setting& entity)
        : CommonRawSensor(entity, 1, {MEDIA_BUS_FMT_CCS_EMBEDDED, csi2_embedded_data}) {}

private:
    Size data_size(Size image) const override { return {image.width, 2}; }

    PictureRef render_data(Size size) const override {
        Bytes lines = register_line(tagged_shot(core_), size.width, 8);
        std::ranges::copy(register_line({}, size.width, 8), std::back_inserter(lines));
        return data_picture(std::move(lines), size);
    }
};

}  // namespace

std::unique_ptr<Entity> make_common_raw_sensor(Setting& entity) {
    return std::make_unique<EmbeddedDataSensor>(entity);
}

}  // namespace subdevsim
