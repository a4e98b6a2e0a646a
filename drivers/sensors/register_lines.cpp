#include "drivers/sensors/register_lines.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "drivers/pixels/picture.hpp"

namespace subdevsim {
namespace {

enum class Tag : u8 {
    end = 0x07,
    start = 0x0a,
    padding = 0x55,
    value = 0x5a,
    address_low = 0xa5,
    address_high = 0xaa
};

enum class Register : u16 {
    frame_count = 0x0005,
    temperature = 0x013a,
    exposure = 0x0202,
    analogue_gain = 0x0204,
    digital_gain = 0x020e,
    frame_length = 0x0340,
    line_length = 0x0342
};

constexpr s64 chip_celsius = 35;

void put_tagged(Bytes& line, Tag tag, s64 byte) {
    line.insert(line.end(), {static_cast<u8>(tag), static_cast<u8>(byte)});
}

void put_register(Bytes& line, Register address, s64 number, int bytes) {
    put_tagged(line, Tag::address_high, static_cast<u16>(address) >> 8);
    put_tagged(line, Tag::address_low, static_cast<u16>(address));
    while (bytes-- > 0) put_tagged(line, Tag::value, number >> 8 * bytes);
}

size_t line_bytes(u32 pixels, u32 depth) {
    return size_t{pixels} * depth / 8;
}

}  // namespace

Bytes tagged_shot(const RawSensorCore& core) {
    const RawSensorCore::Shot shot = core.applied();
    const SensorTiming& timing = core.timing();
    Bytes tagged;
    put_register(tagged, Register::frame_count, core.frame(), 1);
    put_register(tagged, Register::exposure,
                 timing.exposed_lines(shot.exposure) >> timing.long_exposure_shift(), 2);
    put_register(tagged, Register::analogue_gain, shot.analogue_gain, 2);
    put_register(tagged, Register::digital_gain, shot.digital_gain, 2);
    return tagged;
}

Bytes tagged_timing(const RawSensorCore& core) {
    const SensorTiming& timing = core.timing();
    Bytes tagged;
    put_register(tagged, Register::frame_length,
                 timing.lengths().frame >> timing.long_exposure_shift(), 2);
    put_register(tagged, Register::line_length, timing.lengths().line, 2);
    put_register(tagged, Register::temperature, chip_celsius, 1);
    return tagged;
}

Bytes register_line(const Bytes& tagged, u32 pixels, u32 depth) {
    Bytes values{static_cast<u8>(Tag::start)};
    std::ranges::copy(tagged, std::back_inserter(values));
    values.resize(pixels, static_cast<u8>(Tag::end));

    // CSI-2 sends the low bits of a group of pixels after their top bits.
    const u32 group = 8 / std::gcd(depth, 8U);
    Bytes line(line_bytes(pixels + group, depth), static_cast<u8>(Tag::padding));
    for (u32 i = 0; i < pixels; ++i) line[line_bytes(i - i % group, depth) + i % group] = values[i];
    line.resize(line_bytes(pixels, depth));
    return line;
}

// Each entry takes four pixels: 11 bits of confidence, and then 11 of phase, which is 0 in focus.
Bytes phase_detection_line(u32 pixels, u32 depth) {
    constexpr u32 header_entries = 2, zones = 16 * 12, confidence = 512;
    Bytes line(line_bytes(4 * (header_entries + zones), depth));
    for (u32 zone = 0; zone < zones; ++zone)
        line[line_bytes(4 * (header_entries + zone), depth)] = confidence >> 3;
    line.resize(line_bytes(pixels, depth));
    return line;
}

PictureRef data_picture(Bytes bytes, Size size) {
    bytes.resize(size.area());
    return Picture::unique({Encoding::data}, size, [content = std::move(bytes), size] {
        Image image({Encoding::data}, size);
        std::memcpy(image.data(), content.data(), content.size());
        return image;
    });
}

}  // namespace subdevsim
