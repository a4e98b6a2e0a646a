// How `status` and the trace write V4L2's values. Scripts rely on these names.
#pragma once

#include <nlohmann/json.hpp>

#include "drivers/core/subdev/state.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

using Json = nlohmann::ordered_json;

Json as_json(const Format& format);
Json as_json(const VideoFormat& format);
Json as_json(const Rect& rect);
Json as_json(Fraction fraction);
Json as_json(const Route& route);

// The names of the flags that are set.
template <class Table>
Json flags_as_json(u32 flags, const Table& names) {
    Json list = Json::array();
    for (const auto& [name, value] : names)
        if (flags & value) list.push_back(name);
    return list;
}

// Bytes that are not UTF-8 become U+FFFD. An indent of -1 gives one line.
std::string json_text(const Json& value, int indent = -1);

}  // namespace subdevsim
