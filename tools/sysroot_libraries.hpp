#pragma once

#include <string>
#include <vector>

namespace subdevsim {

// The folders of an arm64 root in which its loader would miss libraries under qemu-user: where
// absolute links lead, and, if ldconfig has never run there, those that ld.so.conf.d lists.
std::vector<std::string> overlooked_library_folders(const std::string& root);

}  // namespace subdevsim
