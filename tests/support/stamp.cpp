#include "tests/support/stamp.hpp"

namespace subdevsim::test {

std::optional<u32> read_stamp(int width, int height, const Brightness& brightness) {
    const auto block = [&](int index) {
        return brightness((2 * index + 1) * width / 80, height * 31 / 32);
    };
    const double threshold = (block(0) + block(1)) / 2;
    const auto is_white = [&](int index) { return block(index) > threshold; };
    if (!is_white(0) || is_white(38) || !is_white(39)) return std::nullopt;

    u32 number = 0;
    u32 remainder = 0xff;
    for (int index = 2; index < 38; ++index) {
        if (index < 30) number = 2 * number + is_white(index);
        const bool carries = (remainder >= 0x80) != is_white(index);
        remainder = (2 * remainder % 0x100) ^ (carries ? 7 : 0);
    }
    if (remainder != 0) return std::nullopt;
    return number;
}

std::vector<s64> stamps_of_grey_frames(const std::string& frames, int width, int height) {
    std::vector<s64> stamps;
    const size_t area = size_t{1} * width * height;
    for (size_t start = 0; start + area <= frames.size(); start += area) {
        const auto stamp = read_stamp(width, height, [&](int x, int y) {
            return static_cast<u8>(frames[start + size_t{1} * y * width + x]);
        });
        stamps.push_back(stamp ? s64{*stamp} : -1);
    }
    return stamps;
}

}  // namespace subdevsim::test
