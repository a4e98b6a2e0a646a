#include "tools/snapshot/real_node.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "drivers/core/media/node.hpp"

namespace subdevsim::snapshot {

RealNode::RealNode(std::filesystem::path path)
    : path_(std::move(path)),
      fd_(checked(open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC),
                  "cannot open " + quote(path_.string()))) {}

dev_t RealNode::number() const {
    struct stat status{};
    checked(fstat(fd_.get(), &status), "cannot examine " + quote(path_.string()));
    return S_ISCHR(status.st_mode) ? status.st_rdev : 0;
}

std::filesystem::path RealNode::sysfs_device() const {
    std::error_code ignored;
    return std::filesystem::canonical(
        fmt::format("/sys/dev/char/{}:{}/device", major(number()), minor(number())), ignored);
}

bool RealNode::call(unsigned long request, void* argument) const {
    int result = 0;
    do result = ioctl(fd_.get(), request, argument);
    while (result < 0 && errno == EINTR);
    // Half a description would pass for a whole one.
    if (result < 0 && errno == ENODEV && !std::filesystem::exists(path_))
        throw std::runtime_error(quote(path_.string()) + " was unplugged");
    return result >= 0;
}

std::map<dev_t, std::filesystem::path> find_real_nodes() {
    std::map<dev_t, std::filesystem::path> nodes;
    for (const auto& entry : std::filesystem::directory_iterator("/dev")) {
        const std::string name = entry.path().filename();
        const bool is_media = name.starts_with("media") && parse_integer(name.substr(5));
        struct stat status{};
        if ((is_media || parse_node_name(name)) && lstat(entry.path().c_str(), &status) == 0 &&
            S_ISCHR(status.st_mode))
            nodes.emplace(status.st_rdev, entry.path());
    }
    return nodes;
}

std::string as_utf8(std::string text) {
    for (size_t valid = valid_utf8_length(text); valid < text.size();
         valid = valid_utf8_length(text))
        text[valid] = '?';
    return text;
}

}  // namespace subdevsim::snapshot
