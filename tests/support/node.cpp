#include "tests/support/node.hpp"

#include <sys/ioctl.h>

#include "drivers/catalog/known_ioctls.hpp"

namespace subdevsim::test {

OpenNode::OpenNode(const std::string& path, int flags)
    : fd_(checked(open(path.c_str(), flags | O_CLOEXEC), "open " + path)) {}

int OpenNode::call_at(u32 request, const void* address) const {
    return ioctl(fd(), request, address) == 0 ? 0 : errno;
}

void OpenNode::expect_success(u32 request, int error) {
    if (error == 0) return;
    const auto* info = find_known_ioctl(request);
    throw std::system_error(error, std::generic_category(),
                            std::string(info ? info->name : "ioctl"));
}

}  // namespace subdevsim::test
