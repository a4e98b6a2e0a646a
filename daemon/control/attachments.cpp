#include "daemon/control/attachments.hpp"

#include <fcntl.h>

#include <stdexcept>
#include <utility>

#include "drivers/base/text.hpp"

namespace subdevsim {

Attachments::Attachments(Attachments&& other) noexcept
    : client_(other.client_),
      files_(std::exchange(other.files_, {})),
      has_lost_some_(std::exchange(other.has_lost_some_, false)) {}

Attachments::~Attachments() {
    for (FootageFile& file : files_) close_in_background(std::move(file.fd), client_);
}

void Attachments::add(std::string name, UniqueFd fd) {
    if (fd && files_.size() < most_footage_files) {
        files_.push_back({std::move(name), std::move(fd)});
        return;
    }
    has_lost_some_ = true;
    close_in_background(std::move(fd), client_);
}

std::vector<FootageFile> Attachments::take() {
    if (has_lost_some_) throw std::runtime_error("the daemon cannot keep so many files open");
    // Only a descriptor that can read proves that the client may.
    for (const FootageFile& file : files_)
        if (const int flags = fcntl(file.fd.get(), F_GETFL);
            (flags & O_PATH) || ((flags & O_ACCMODE) != O_RDONLY && (flags & O_ACCMODE) != O_RDWR))
            throw std::runtime_error(quote(file.name) + " is not open for reading");
    return std::exchange(files_, {});
}

}  // namespace subdevsim
