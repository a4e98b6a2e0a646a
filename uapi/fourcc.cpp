#include "uapi/fourcc.hpp"

#include <cctype>

namespace subdevsim::uapi {

std::string fourcc_name(u32 fourcc) {
    constexpr u32 big_endian = 1U << 31;
    const bool is_big_endian =
        (fourcc & big_endian) && std::isprint(static_cast<int>(fourcc >> 24 & 0x7f));
    if (is_big_endian) fourcc &= ~big_endian;
    std::string name;
    for (int shift = 0; shift < 32; shift += 8) {
        const auto letter = static_cast<u8>(fourcc >> shift);
        name += std::isprint(letter) ? static_cast<char>(letter) : '.';
    }
    if (is_big_endian) return name + "-BE";
    return name.substr(0, name.find_last_not_of(' ') + 1);
}

}  // namespace subdevsim::uapi
