#include "drivers/dma/opaque_formats.hpp"

#include <map>
#include <tuple>

#include "drivers/settings/setting_values.hpp"
#include "uapi/isp.hpp"

namespace subdevsim {

const PixelFormat* read_opaque_format(Setting& item) {
    if (item.kind() != Setting::Kind::map || !item.find("buffer_size")) return nullptr;
    const Setting& name = item.take("fourcc");
    std::string letters = name.text();
    const auto is_printable = [](char letter) { return letter >= ' ' && letter <= '~'; };
    if (letters.empty() || letters.size() > 4 || !std::ranges::all_of(letters, is_printable))
        name.fail("expected a fourcc like UVCH, not {}", quote(letters));
    letters.resize(4, ' ');

    // Every structure is laid out alike, so any of them serves as the pattern.
    PixelFormat format = *find_pixel_format(SUBDEVSIM_META_FMT_ISP_STATS);
    format.fourcc = v4l2_fourcc(letters[0], letters[1], letters[2], letters[3]);
    format.structure_size = item.take("buffer_size").number(1, max_opaque_buffer_size);
    const Setting* description = item.take_optional("description");
    format.description = description ? read_short_label(*description) : name.text();

    static std::map<std::tuple<u32, u32, std::string>, PixelFormat> known;
    return &known.try_emplace({format.fourcc, format.structure_size, format.description}, format)
                .first->second;
}

}  // namespace subdevsim
