#include "drivers/core/call/open_file.hpp"

#include <poll.h>

#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {

OpenFile::OpenFile(Node& node)
    : node_(node), device_(node.device.shared_from_this()), id_(device_->host().next_file_id()) {
    device_->open_files().emplace(id_, this);
}

OpenFile::~OpenFile() {
    device_->open_files().erase(id_);
    device_->extension().on_file_closed(id_);
}

void OpenFile::check_plugged() const {
    if (!device_->is_plugged())
        refuse(node_.kind == NodeKind::media ? EIO : ENODEV, "the device is unplugged");
}

Bytes OpenFile::read_data(const Call& /*call*/) {
    refuse(EINVAL, "this node cannot be read");
}

void OpenFile::finish_read(size_t size) {
    ++finished_reads_;
    consume_data(size);
}

UniqueFd OpenFile::map(const MapRequest& request) {
    if (!device_->is_plugged()) refuse(ENODEV, "the device is unplugged");
    return memory_to_map(request);
}

UniqueFd OpenFile::memory_to_map(const MapRequest& /*request*/) {
    refuse(ENODEV, "this node cannot be mapped");
}

u32 OpenFile::poll(u32 events, pid_t client) {
    if (device_->is_plugged()) begin_poll(events, client);
    return readiness(events);
}

u32 OpenFile::readiness(u32 events) const {
    const u32 gone = POLLERR | POLLHUP | (node_.kind == NodeKind::media ? 0 : POLLPRI);
    return (device_->is_plugged() ? poll_mask(events) : gone) & (events | POLLERR | POLLHUP);
}

void OpenFile::wake() {
    device_->host().queue_wakeup(weak_from_this());
}

}  // namespace subdevsim
