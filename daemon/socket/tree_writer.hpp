#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "drivers/base/unique_fd.hpp"

namespace subdevsim {

// Writes folders, files and links below a root, and removes it all in the end. Entries are only
// noted, until one of the `write` functions is called. Paths start at the root.
class TreeWriter {
public:
    explicit TreeWriter(std::filesystem::path root);
    TreeWriter(const TreeWriter&) = delete;
    TreeWriter& operator=(const TreeWriter&) = delete;
    ~TreeWriter();

    void add_folder(std::string path);
    void add_folders(const std::string& path);
    void add_file(std::string path, std::string text);
    void add_link(std::string path, const std::string& target);
    // A file that the library shows as a device node.
    void add_placeholder(std::string path, dev_t rdev);
    bool has_link(const std::string& path) const;
    // The files and links that have been noted since the last call.
    std::vector<std::string> take_added() { return std::exchange(added_, {}); }

    // For a tree that nobody looks at yet. Much of the time that `run` takes to start is spent
    // here.
    void write_quickly();
    // In order, and so that each entry is whole when inotify tells of it.
    void write_visibly();

    void remove(const std::string& path) const;
    void remove_folder(const std::string& path) const;

private:
    struct Entry {
        enum Kind { file, link, placeholder } kind;
        std::string path;
        std::string content;
        dev_t rdev = 0;
    };

    void write_folders(const std::set<std::string>& paths) const;
    void write(const Entry& entry) const;

    std::filesystem::path root_;
    UniqueFd root_fd_;
    std::set<std::string> folders_;  // a folder sorts before what is in it
    std::vector<Entry> entries_;
    std::vector<std::string> added_;
    // What write_quickly() wrote, which is quicker to remove by name than by searching.
    std::set<std::string> first_folders_;
    std::vector<Entry> first_entries_;
};

}  // namespace subdevsim
