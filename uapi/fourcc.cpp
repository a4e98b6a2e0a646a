#include "uapi/fourcc.hpp"

#include <cctype>

namespace subdevsim::uapi {

std::string fourcc_name(u32 fourcc) {
    std::string name;
    for (int shift = 0; shift < 32; shift += 8) {
        const auto letter = static_cast<u8>(fourcc >> shift);
        name += std::isprint(letter) ? static_cast<char>(letter) : '.';
    }
    return name.substr(0, name.find_last_not_of(' ') + 1);
}

}  // namespace subdevsim::uapi
