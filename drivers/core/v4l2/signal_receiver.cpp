#include "drivers/core/v4l2/signal_receiver.hpp"

#include "drivers/core/video/pipeline.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

SignalReceiver* signal_receiver_of(Entity& entity) {
    auto* node = dynamic_cast<VideoNode*>(&entity);
    if (!node) return dynamic_cast<SignalReceiver*>(&entity);
    if (node->features().io_mc || node->is_output() || node->pads().empty()) return nullptr;
    const Pipeline pipeline = Pipeline::trace(*node);
    return pipeline.origins.empty() ? nullptr
                                    : dynamic_cast<SignalReceiver*>(pipeline.origins.front());
}

std::string why_no_frames(const Pipeline& pipeline) {
    for (const Entity* origin : pipeline.origins)
        if (const auto* receiver = dynamic_cast<const SignalReceiver*>(origin))
            if (std::string reason = receiver->why_no_frames(); !reason.empty()) return reason;
    return {};
}

}  // namespace subdevsim
