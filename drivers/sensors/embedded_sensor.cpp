// A sensor of the common raw sensor model that sends its registers with each frame.
#include <cstring>

#include "drivers/sensors/common_sensor.hpp"
#include "drivers/sensors/sensors.hpp"
#include "uapi/draft.hpp"

namespace subdevsim {
namespace {

// The tags and registers of MIPI CCS.
enum Tag : u8 { end = 0x07, start = 0x0a, value = 0x5a, address_low = 0xa5, address_high = 0xaa };
enum Register : u16 {
    frame_count = 0x0005,
    exposure = 0x0202,
    analogue_gain = 0x0204,
    digital_gain = 0x020e
};

void put_register(Bytes& line, Register address, s64 number, int bytes) {
    line.insert(line.end(), {address_high, static_cast<u8>(address >> 8), address_low,
                             static_cast<u8>(address)});
    while (bytes-- > 0) line.insert(line.end(), {value, static_cast<u8>(number >> 8 * bytes)});
}

class EmbeddedDataSensor : public CommonRawSensor {
public:
    explicit EmbeddedDataSensor(Setting& entity)
        : CommonRawSensor(entity, 1, {MEDIA_BUS_FMT_CCS_EMBEDDED, csi2_embedded_data}) {}

private:
    Size data_size(Size image) const override { return {image.width, 2}; }

    PictureRef render_data(Size size) const override {
        const RawSensorCore::Shot shot = core_.applied();
        Bytes line{start};
        put_register(line, frame_count, core_.frame(), 1);
        put_register(line, exposure, shot.exposure, 2);
        put_register(line, analogue_gain, shot.analogue_gain, 2);
        put_register(line, digital_gain, shot.digital_gain, 2);
        line.resize(size.area(), end);
        line[size.width] = start;  // the second line is empty
        return Picture::unique({Encoding::data}, size, [line, size] {
            Image image({Encoding::data}, size);
            std::memcpy(image.data(), line.data(), line.size());
            return image;
        });
    }
};

}  // namespace

std::unique_ptr<Entity> make_common_raw_sensor(Setting& entity) {
    return std::make_unique<EmbeddedDataSensor>(entity);
}

}  // namespace subdevsim
