#include "daemon/clone/trial.hpp"

#include "daemon/board/board.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim::clone {
namespace {

// Nothing opens a device on trial, so time need not pass.
class StillHost : public Host {
public:
    void log(const std::string& /*message*/) override {}
    void log_detail(const std::string& /*message*/) override {}
    Timer call_at(u64 /*time_ns*/, std::function<void()> /*callback*/) override { return {}; }
    void in_background(std::function<void()> /*work*/,
                       std::function<void(bool)> /*done*/) override {}
};

std::string stream_difference(const Subdev& subdev, Stream at, const dump::StreamInfo& dumped) {
    const State& state = subdev.active();
    if (!state.streams.contains(at) || !state[at].has_format || !subdev.features().formats)
        return "has no format";
    Format own = subdev.format(state, at);
    // The dump may leave these out, and hides the number of a code that has no name.
    if (dumped.format.field == V4L2_FIELD_ANY) own.field = V4L2_FIELD_ANY;
    if (dumped.format.color == Colorimetry{}) own.color = {};
    if (!dumped.lost_code_name.empty() && (carries_data(own) || !uapi::is_released(own.code)))
        own.code = dumped.format.code;
    if (own != dumped.format) return "would be " + to_full_string(own);
    if (dumped.interval && (subdev.intervals(at).empty() || dumped.interval != state[at].interval))
        return "does not have that frame interval";
    const std::pair<u32, std::optional<Rect>> rectangles[] = {
        {V4L2_SEL_TGT_CROP_BOUNDS, dumped.crop_bounds},
        {V4L2_SEL_TGT_CROP, dumped.crop},
        {V4L2_SEL_TGT_COMPOSE_BOUNDS, dumped.compose_bounds},
        {V4L2_SEL_TGT_COMPOSE, dumped.compose}};
    for (const auto& [target, rect] : rectangles)
        if (rect && (!subdev.features().selections || subdev.selection(state, at, target) != rect))
            return "does not have the rectangle " + to_string(*rect);
    return {};
}

}  // namespace

Trial::Trial(const std::string& board) : host_(std::make_unique<StillHost>()) {
    try {
        device_ = Board::parse(board, "the clone").front().instantiate(*host_);
    } catch (const BoardError& error) {
        const std::string_view text = error.what();
        error_ = text.substr(text.find(": ") + 2);
    }
}

std::string Trial::difference(size_t index, const dump::EntityInfo& dumped) const {
    if (!device_) return error_;
    const Entity& entity = *device_->entities().at(index);
    if (entity.pads().size() != dumped.pads.size())
        return fmt::format("{} would have {} pads", quote(entity.name()), entity.pads().size());
    const auto* subdev = dynamic_cast<const Subdev*>(&entity);
    if (subdev && !dumped.routes.empty() &&
        !std::ranges::equal(subdev->active().routes, dumped.routes, {}, {},
                            &dump::RouteLine::route))
        return quote(entity.name()) + " would have other routes";
    for (const Pad& pad : entity.pads()) {
        const dump::PadInfo& shown = dumped.pads[pad.index];
        if (shown.flags & ~pad.flags) return to_string(pad) + " would have other flags";
        for (const dump::StreamInfo& stream : shown.streams) {
            const std::string how = subdev
                                        ? stream_difference(*subdev, {pad.index, stream.id}, stream)
                                        : "has no format";
            if (!how.empty()) return to_string(pad) + ' ' + how;
        }
    }
    return {};
}

std::optional<std::string> Trial::suitable_format(size_t index) const {
    const auto* node = dynamic_cast<const VideoNode*>(device_->entities().at(index).get());
    const auto bus = node && !node->is_metadata() ? node->linked_format() : std::nullopt;
    if (!bus || carries_data(*bus) || node->accepts(*bus)) return std::nullopt;
    auto pixels = node->formats(bus->code);
    if (pixels.empty()) return std::nullopt;
    const PixelFormat* pixel =
        std::ranges::count(pixels, node->format().pixel) ? node->format().pixel : pixels.front();
    // A dump's size can be any, and a board's cannot.
    const Size size = node->try_format({pixel->fourcc, bus->size, V4L2_FIELD_NONE}).size;
    return fmt::format("{}/{}", uapi::fourcc_name(pixel->fourcc), to_string(size));
}

}  // namespace subdevsim::clone
