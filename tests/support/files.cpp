#include "tests/support/files.hpp"

#include <fstream>

#include "drivers/base/unique_fd.hpp"

namespace subdevsim::test {

std::string read_file(const fs::path& path) {
    const std::ifstream file(path);
    if (!file) throw std::runtime_error("cannot read " + path.string());
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

Words lines_of(const std::string& text) {
    Words lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) lines.push_back(line);
    return lines;
}

Words names_in(const fs::path& folder) {
    Words names;
    for (const auto& entry : fs::directory_iterator(folder))
        names.push_back(entry.path().filename());
    std::ranges::sort(names);
    return names;
}

TempFolder::TempFolder() {
    // Not $TMPDIR, which may be too long for a socket's address.
    std::string path = "/tmp/subdevsim-test-XXXXXX";
    checked(mkdtemp(path.data()) ? 0 : -1, "mkdtemp");
    path_ = path;
}

TempFolder::~TempFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

std::string TempFolder::write(const std::string& name, const std::string& text) const {
    std::ofstream(path_ / name) << text;
    return path_ / name;
}

}  // namespace subdevsim::test
