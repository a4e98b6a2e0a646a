#include "tools/sysroot_libraries.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "tools/sysroot/root_view.hpp"

namespace subdevsim {
namespace {

namespace fs = std::filesystem;

const std::string default_library_folders[] = {"/lib/aarch64-linux-gnu",
                                               "/usr/lib/aarch64-linux-gnu", "/lib", "/usr/lib"};

class LibraryFolders {
public:
    explicit LibraryFolders(const std::string& root) : view_(root) {}

    void add_configured() {
        if (!find("/etc/ld.so.cache").empty()) return;
        for (const fs::path& list : entries_of("/etc/ld.so.conf.d")) {
            std::ifstream lines(list);
            for (std::string line; std::getline(lines, line);)
                if (line.starts_with('/') && std::ranges::count(default_library_folders, line) == 0)
                    add(find(line));
        }
    }

    // The kernel follows such a link out of the root. Debian's alternatives are of this kind.
    void add_link_targets(const std::string& folder) {
        for (const fs::path& entry : entries_of(folder)) {
            const std::string name = entry.filename();
            std::error_code no_link;
            if (name.find(".so.") != std::string::npos &&
                fs::read_symlink(entry, no_link).is_absolute())
                add(find(fs::path(folder) / name).parent_path());
        }
    }

    std::vector<std::string> take() { return std::move(folders_); }

private:
    fs::path find(const std::string& path) const {
        preload::Path real;
        return view_.find_in_root(path, true, real) ? real.c_str() : "";
    }

    std::vector<fs::path> entries_of(const std::string& folder) const {
        std::error_code missing;
        std::vector<fs::path> entries(fs::directory_iterator(find(folder), missing), {});
        std::ranges::sort(entries);
        return entries;
    }

    void add(const std::string& folder) {
        if (!folder.empty() && std::ranges::count(folders_, folder) == 0)
            folders_.push_back(folder);
    }

    preload::RootView view_;
    std::vector<std::string> folders_;
};

}  // namespace

std::vector<std::string> overlooked_library_folders(const std::string& root) {
    LibraryFolders folders(root);
    folders.add_configured();
    for (const std::string& folder : default_library_folders) folders.add_link_targets(folder);
    return folders.take();
}

}  // namespace subdevsim
