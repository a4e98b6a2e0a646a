#include "daemon/socket/tree_writer.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <future>

#include "daemon/socket/wire.hpp"
#include "drivers/base/text.hpp"

namespace subdevsim {
namespace {

constexpr char tree_marker[] = "subdevsim-tree";
// The library tells our entries by the sticky bit. It hides that, and the right to write, which
// only keeps a file from looking like a placeholder.
constexpr mode_t folder_mode = S_ISVTX | 0755;
constexpr mode_t file_mode = S_ISVTX | 0644;
constexpr mode_t placeholder_mode = wire::placeholder_mode & ALLPERMS;

template <class Result>
Result created(Result result, const std::string& path) {
    return result >= 0 ? result : checked(result, "cannot create " + path);
}

// Like sysfs, a link climbs to the common ancestor but always ends in its target's name.
std::string way_between(std::string_view link, std::string_view target) {
    for (size_t end = 0;
         (end = link.find('/')) != link.npos && target.starts_with(link.substr(0, end + 1));) {
        link.remove_prefix(end + 1);
        target.remove_prefix(end + 1);
    }
    std::string way;
    for (auto ups = std::ranges::count(link, '/'); ups > 0; --ups) way += "../";
    return (way.empty() ? "./" : way).append(target);
}

// The kernel takes microseconds for each entry, and a second core can do some of them.
template <class Item, class Work>
void share_out(const std::vector<Item>& items, Work work) {
    std::atomic<size_t> taken = 0;
    const auto take_turns = [&](bool from_end) {
        // Neighbours share a folder, whose lock the threads would fight for.
        for (size_t own = 0; taken++ < items.size(); ++own)
            work(items[from_end ? items.size() - 1 - own : own]);
    };
    // If no thread can be had, this falls back to running when it is waited for.
    std::future<void> helper =
        std::async(std::launch::async | std::launch::deferred, take_turns, true);
    take_turns(false);
    helper.get();
}

}  // namespace

TreeWriter::TreeWriter(std::filesystem::path root) : root_(std::move(root)) {
    const std::string name = quote(root_.native());
    // Only a killed daemon's tree is ours to remove.
    if (std::filesystem::exists(root_ / tree_marker)) std::filesystem::remove_all(root_);
    created(mkdir(root_.c_str(), 0755), name);
    root_fd_.reset(
        created(open(root_.c_str(), O_PATH | O_NOFOLLOW | O_DIRECTORY | O_CLOEXEC), name));
    write({Entry::file, tree_marker, ""});
}

TreeWriter::~TreeWriter() {
    share_out(first_entries_, [this](const Entry& entry) { remove(entry.path); });
    // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile views::reverse
    for (auto folder = first_folders_.rbegin(); folder != first_folders_.rend(); ++folder)
        unlinkat(root_fd_.get(), folder->c_str(), AT_REMOVEDIR);
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
}

void TreeWriter::add_folder(std::string path) {
    folders_.insert(std::move(path));
}

void TreeWriter::add_folders(const std::string& path) {
    std::filesystem::path way;
    for (const auto& name : std::filesystem::path(path)) add_folder(way /= name);
}

void TreeWriter::add_file(std::string path, std::string text) {
    entries_.push_back({Entry::file, added_.emplace_back(std::move(path)), std::move(text)});
}

void TreeWriter::add_link(std::string path, const std::string& target) {
    std::string way = way_between(path, target);
    entries_.push_back({Entry::link, added_.emplace_back(std::move(path)), std::move(way)});
}

void TreeWriter::add_placeholder(std::string path, dev_t rdev) {
    entries_.push_back({Entry::placeholder, added_.emplace_back(std::move(path)), "", rdev});
}

bool TreeWriter::has_link(const std::string& path) const {
    struct stat status{};
    return std::ranges::find(entries_, path, &Entry::path) != entries_.end() ||
           fstatat(root_fd_.get(), path.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0;
}

void TreeWriter::write_quickly() {
    first_folders_ = std::exchange(folders_, {});
    first_entries_ = std::exchange(entries_, {});
    write_folders(first_folders_);
    share_out(first_entries_, [this](const Entry& entry) { write(entry); });
}

void TreeWriter::write_visibly() {
    const std::vector<Entry> entries = std::exchange(entries_, {});
    write_folders(std::exchange(folders_, {}));
    const int root = root_fd_.get();
    for (const Entry& entry : entries) {
        if (entry.kind != Entry::placeholder) {
            write(entry);
            continue;
        }
        write({Entry::placeholder, "draft", "", entry.rdev});
        created(linkat(root, "draft", root, entry.path.c_str(), 0), entry.path);
        created(unlinkat(root, "draft", 0), entry.path);
        // The mode is set again, as udev would.
        created(fchmodat(root, entry.path.c_str(), placeholder_mode, 0), entry.path);
    }
}

void TreeWriter::remove(const std::string& path) const {
    unlinkat(root_fd_.get(), path.c_str(), 0);
}

void TreeWriter::remove_folder(const std::string& path) const {
    std::error_code ignored;
    std::filesystem::remove_all(root_ / path, ignored);
}

void TreeWriter::write_folders(const std::set<std::string>& paths) const {
    for (const std::string& path : paths)
        if (mkdirat(root_fd_.get(), path.c_str(), folder_mode) != 0 && errno != EEXIST)
            created(-1, path);
}

void TreeWriter::write(const Entry& entry) const {
    const auto& [kind, path, content, rdev] = entry;
    if (kind == Entry::link) {
        created(symlinkat(content.c_str(), root_fd_.get(), path.c_str()), path);
        return;
    }
    const UniqueFd file(created(
        openat(root_fd_.get(), path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, file_mode),
        path));
    if (!content.empty()) created(::write(file.get(), content.data(), content.size()), path);
    if (kind != Entry::placeholder) return;
    created(ftruncate(file.get(), static_cast<off_t>(rdev)), path);
    created(fchmod(file.get(), placeholder_mode), path);
}

}  // namespace subdevsim
