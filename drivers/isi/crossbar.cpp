// The switch between the inputs and the pipes. Its last sink is the input from memory.
#include "drivers/base/refusal.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/isi/bus_formats.hpp"
#include "drivers/isi/isi.hpp"

namespace subdevsim::isi {
namespace {

class Crossbar : public Subdev {
public:
    explicit Crossbar(u32 ports) : Subdev(MEDIA_ENT_F_VID_MUX), ports_(ports) {
        add_pads(ports + 1, required_sink);
        add_pads(ports, MEDIA_PAD_FL_SOURCE);
        features_.frame_sizes = false;
        features_.routing = true;
        features_.routing_restrictions = no_many_to_one;
    }

    State default_state() const override {
        State state;
        for (u32 port = 0; port < ports_; ++port)
            state.routes.push_back({{port}, {first_source() + port}});
        apply_routes(state);
        return state;
    }

    void apply_routes(State& state) const override {
        for (const Route& route : state.routes)
            if (route.active && route.sink.pad == ports_ && route.source.pad != first_source())
                refuse(EINVAL, "route {}: only the first pipe can read memory", to_string(route));
        state.create_routed_streams(default_input);
    }

    std::vector<u32> codes(const State& state, Stream at) const override {
        return is_sink(at.pad) ? input_codes() : Subdev::codes(state, at);
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (!is_sink(at.pad)) return;  // it follows the stream that is routed to it
        state.format(at) = nearest_input(wanted, largest_frame);
        for (const Route& route : state.routes)
            if (route.active && route.sink == at) state.format(route.source) = state.format(at);
    }

private:
    u32 first_source() const { return ports_ + 1; }

    u32 ports_;
};

}  // namespace

std::unique_ptr<Entity> make_crossbar(Setting& entity) {
    return std::make_unique<Crossbar>(entity.take_number("ports", 2, 1, 8));
}

}  // namespace subdevsim::isi
