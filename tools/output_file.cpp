#include <fmt/core.h>

#include <fstream>

#include "drivers/base/text.hpp"
#include "drivers/base/unique_fd.hpp"
#include "tools/commands.hpp"

namespace subdevsim {

void write_output(const std::string& path, const std::string& text) {
    if (path.empty() || path == "-") return fmt::print("{}", text);
    std::ofstream file(path);
    checked(file << text << std::flush ? 0 : -1, "cannot write " + quote(path));
}

}  // namespace subdevsim
