#include "daemon/explain/board_hint.hpp"

#include <algorithm>
#include <cerrno>
#include <utility>

#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {
namespace {

constexpr size_t max_configurers = 64;

bool configures_pipeline(const CallRecord& record) {
    return record.file.node().kind == NodeKind::subdev ||
           record.call.request() == MEDIA_IOC_SETUP_LINK;
}

}  // namespace

bool BoardHint::knows_pipelines(pid_t pid) const {
    return std::ranges::find(configurers_, pid) != configurers_.end();
}

void BoardHint::record(const CallRecord& record) {
    const pid_t pid = record.call.pid();
    if (configures_pipeline(record) && !knows_pipelines(pid)) {
        if (configurers_.size() == max_configurers) configurers_.pop_back();
        configurers_.push_front(pid);
    }
    const bool was_explained = std::exchange(refusal_explained_, false);
    if (was_explained && record.answer.error == EPIPE && !knows_pipelines(pid))
        record.file.device().host().log(
            "hint: this program has used no sub-device, but this board's pipeline has to be "
            "configured to match; if the program expects an ordinary camera, use `-b webcam`");
}

}  // namespace subdevsim
