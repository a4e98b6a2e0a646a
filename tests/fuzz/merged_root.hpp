#pragma once

#include <filesystem>

#include "daemon/socket/device_tree.hpp"

namespace subdevsim::fuzz {

// A device tree in a temporary folder, and a copy of the file system as clients should see it with
// that tree in place. The kernel resolves paths in the copy, with none of the library's rules.
class MergedRoot {
public:
    // Where a path leads.
    struct Place {
        int error = 0;
        bool is_foreign = false;  // among this machine's own files, which are not copied
        std::string name{};       // without links
        std::filesystem::path copy{};
    };

    MergedRoot();
    MergedRoot(const MergedRoot&) = delete;
    MergedRoot& operator=(const MergedRoot&) = delete;
    ~MergedRoot();

    // Nothing listens there. The library finds the tree beside it.
    std::string socket() const { return folder_ / "socket"; }
    // A folder outside the tree, with links that lead into it.
    std::string home() const { return folder_ / "home"; }

    Place find(const std::string& path, bool follow) const;
    // Sorted, and without what is foreign.
    static std::vector<std::string> names_in(const Place& folder);

private:
    std::filesystem::path folder_;
    std::filesystem::path root_;
    std::optional<DeviceTree> tree_;
    UniqueFd root_fd_;
};

}  // namespace subdevsim::fuzz
