#pragma once

#include <map>
#include <vector>

#include "drivers/pixels/format.hpp"

namespace subdevsim {

// One stream on one pad. Without routing, each pad has just stream 0.
struct Stream {
    u32 pad = 0;
    u32 id = 0;

    auto operator<=>(const Stream&) const = default;
};

struct Route {
    Stream sink;
    Stream source;
    bool active = true;
    bool immutable = false;

    bool operator==(const Route&) const = default;
};

struct StreamState {
    Format format;
    Rect crop{};
    Rect compose{};
    Fraction interval{};
    bool has_format = true;  // without one, G_FMT fails and any link to it is valid

    bool operator==(const StreamState&) const = default;
};

// All that a sub-device lets a client try: there is one ACTIVE state, and one for each open file.
struct State {
    std::map<Stream, StreamState> streams;
    std::vector<Route> routes;

    bool operator==(const State&) const = default;
    StreamState& operator[](Stream at) { return streams.at(at); }
    const StreamState& operator[](Stream at) const { return streams.at(at); }
    Format& format(Stream at) { return streams.at(at).format; }
    const Format& format(Stream at) const { return streams.at(at).format; }

    // Gives each end of each active route a fresh stream with this format, and drops the rest.
    void create_routed_streams(const Format& initial) {
        streams.clear();
        for (const Route& route : routes)
            if (route.active) streams[route.sink] = streams[route.source] = {initial};
    }
};

}  // namespace subdevsim
