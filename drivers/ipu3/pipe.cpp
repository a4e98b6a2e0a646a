#include "drivers/ipu3/pipe.hpp"

#include <algorithm>

#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/ipu3/ipu3.hpp"
#include "drivers/ipu3/statistics.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/stages/develop.hpp"

namespace subdevsim::ipu3 {
namespace {

const VideoNode* node_across(const Link& link, const Pad& pad) {
    return dynamic_cast<const VideoNode*>((pad.is_sink() ? link.source : link.sink)->entity);
}

}  // namespace

Pipe::Pipe() : Subdev(MEDIA_ENT_F_PROC_VIDEO_STATISTICS) {
    add_pads(2, MEDIA_PAD_FL_SINK);
    add_pads(3, MEDIA_PAD_FL_SOURCE);
    features_.bus_codes = features_.frame_sizes = false;
    features_.selections = true;
    features_.busy_while_streaming = false;
    set_logs_status(false);
    controls().add(
        ControlSpec{uapi::ipu3::cid_pipe_mode, "IPU3 Pipe Mode", V4L2_CTRL_TYPE_MENU, 0, {0, 1}}
            .with_menu({"Video mode", "Still mode"}));
}

// A new file's TRY state takes its size from the input node.
State Pipe::default_state() const {
    const Size size = node_size(input);
    State state;
    for (const Pad& pad : pads())
        state.streams[{pad.index}] = {{MEDIA_BUS_FMT_FIXED, size}, Rect::of(size), Rect::of(size)};
    return state;
}

void Pipe::on_registered() {
    State state;
    for (const Pad& pad : pads())
        state.streams[{pad.index}] = {
            {MEDIA_BUS_FMT_FIXED, initial_size, V4L2_FIELD_NONE, {V4L2_COLORSPACE_RAW}}};
    set_active(std::move(state));
}

// Nothing is passed on, and the driver looks only at the code and the size.
void Pipe::set_format(State& state, Stream at, const Format& wanted) const {
    const Size size = is_sink(at.pad) ? wanted.size.bounded_to({5120, 38404})
                                      : wanted.size.expanded_to({2, 2}).bounded_to({4480, 34004});
    state.format(at) = wanted.with_code(MEDIA_BUS_FMT_FIXED).with_size(size);
}

std::optional<Rect> Pipe::selection(const State& state, Stream at, u32 target) const {
    if (at == input && target == V4L2_SEL_TGT_CROP) return state[at].crop;
    if (at == input && target == V4L2_SEL_TGT_COMPOSE) return state[at].compose;
    return std::nullopt;
}

void Pipe::set_selection(State& state, Stream at, const SelectionRequest& request) const {
    (request.target == V4L2_SEL_TGT_CROP ? state[at].crop : state[at].compose) = request.rect;
}

PictureRef Pipe::render(Stream source, const Inputs& inputs) const {
    const PictureRef raw = inputs(input);
    if (!running_ || !raw || raw->encoding().kind != Encoding::bayer) return nullptr;
    const auto& [geometry, tuning] = *running_;
    const PictureRef bayer = geometry.downscale(raw);
    if (source == statistics) return measured(bayer, tuning);
    const PictureRef color =
        stages::developed(middle_of(bayer, geometry.corrected), tuning.settings);
    return source == output ? middle_of(color, node_size(output))
                            : scaled_to_fill(color, node_size(viewfinder));
}

bool Pipe::is_enabled() const {
    return std::ranges::any_of(pads()[input.pad].links, &Link::enabled);
}

bool Pipe::is_busy() const {
    return std::ranges::any_of(all_pipes(), &Pipe::is_running);
}

std::string Pipe::why_idle() const {
    if (running_) return {};
    if (!is_enabled()) return to_string(pads()[input.pad]) + " has no enabled link";
    if (const VideoNode* node = awaited_node(nullptr))
        return quote(node->name()) + " is linked, but is not streaming";
    return start_failure_;
}

void Pipe::take_formats() {
    corrected_size_ = active().format(input).size;
    const Geometry geometry = wanted_geometry();
    State next = active();
    next[input].crop = Rect::of(geometry.feeder);
    next[input].compose = Rect::of(geometry.downscaled);
    set_active(std::move(next));
}

// If the firmware cannot start, the driver only logs that, and STREAMON succeeds.
void Pipe::on_node_starting(const VideoNode& starting) {
    if (!is_enabled() || awaited_node(&starting)) return;
    std::vector<Pipe*> pipes = all_pipes();
    std::erase_if(pipes, [](const Pipe* pipe) { return !pipe->is_enabled(); });
    std::string failure;
    for (const Pipe* pipe : pipes) {
        const std::string obstacle = pipe->wanted_geometry().obstacle(pipe->node_size(output));
        if (!obstacle.empty())
            failure = fmt::format("{} cannot start: {}", quote(pipe->name()), obstacle);
    }
    if (!failure.empty() && failure != start_failure_) device().host().log(failure);
    for (Pipe* pipe : pipes) {
        pipe->start_failure_ = failure;
        if (!failure.empty()) continue;
        pipe->running_ = Run{pipe->wanted_geometry()};
        pipe->grab_mode(true);
    }
}

void Pipe::on_node_stopped() {
    for (Pipe* pipe : all_pipes()) {
        if (!pipe->running_) continue;
        pipe->running_.reset();
        pipe->grab_mode(false);
    }
}

bool Pipe::take_parameters(const uapi::ipu3::Parameters& given) {
    return running_ && running_->tuning.update(given, running_->geometry.downscaled.height);
}

std::vector<Pipe*> Pipe::all_pipes() const {
    std::vector<Pipe*> pipes;
    for (const auto& entity : device().entities())
        if (auto* pipe = dynamic_cast<Pipe*>(entity.get())) pipes.push_back(pipe);
    return pipes;
}

const VideoNode* Pipe::awaited_node(const VideoNode* except) const {
    for (const Pipe* pipe : all_pipes()) {
        if (!pipe->is_enabled()) continue;
        for (const Pad& pad : pipe->pads()) {
            for (const Link* link : pad.links) {
                const VideoNode* node = node_across(*link, pad);
                if (link->enabled() && node && node != except && !node->is_started()) return node;
            }
        }
    }
    return nullptr;
}

Size Pipe::node_size(Stream at) const {
    const Pad& pad = pads()[at.pad];
    const VideoNode* node = pad.links.empty() ? nullptr : node_across(*pad.links.front(), pad);
    return node && node->format().size.area() != 0 ? node->format().size : initial_size;
}

Geometry Pipe::wanted_geometry() const {
    const StreamState& sink = active()[input];
    return Geometry{sink.crop.size, sink.compose.size, corrected_size_}.completed(
        node_size(input), node_size(output));
}

void Pipe::grab_mode(bool grabbed) {
    controls().find(uapi::ipu3::cid_pipe_mode)->set_flag(V4L2_CTRL_FLAG_GRABBED, grabbed);
}

std::unique_ptr<Entity> make_imgu(Setting& /*entity*/) {
    return std::make_unique<Pipe>();
}

}  // namespace subdevsim::ipu3
