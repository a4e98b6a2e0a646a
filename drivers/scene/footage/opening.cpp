#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>

#include "drivers/scene/footage/footage.hpp"
#include "drivers/scene/footage/photo.hpp"

namespace subdevsim {
namespace {

// Opening a device can have effects of its own, so the type is checked first.
FootageFile open_regular_file(const std::string& path) {
    return naming_file(path, [&] {
        struct stat status{};
        if (stat(path.c_str(), &status) < 0) reject_with_errno();
        if (!S_ISREG(status.st_mode)) reject("it is no regular file");
        UniqueFd fd(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
        if (!fd) reject_with_errno();
        return FootageFile{path, std::move(fd)};
    });
}

// Numbers are padded to one width, so that "2.png" sorts before "10.png".
std::string natural_key(const std::string& name) {
    constexpr size_t number_width = 20;
    std::string key;
    for (size_t at = 0; at < name.size();) {
        const size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
        if (digits > 0 && digits < number_width) key.append(number_width - digits, '0');
        const size_t length = std::max<size_t>(digits, 1);
        key.append(name, at, length);
        at += length;
    }
    return lowercase(key);
}

std::vector<std::string> visible_files(const std::string& folder) {
    std::vector<std::pair<std::string, std::string>> keyed;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
        const std::string name = entry.path().filename();
        std::error_code ignored;
        if (!name.starts_with('.') && entry.is_regular_file(ignored))
            keyed.emplace_back(natural_key(name), entry.path());
    }
    if (error) reject("{}", error.message());
    std::ranges::sort(keyed);
    std::vector<std::string> paths;
    paths.reserve(keyed.size());
    for (auto& entry : keyed) paths.push_back(std::move(entry.second));
    return paths;
}

bool is_named_as_photo(const std::string& path) {
    const std::string name = lowercase(path);
    return name.ends_with(".png") || name.ends_with(".jpg") || name.ends_with(".jpeg");
}

}  // namespace

std::vector<FootageFile> open_footage_files(const std::string& path) {
    std::vector<FootageFile> files;
    std::error_code ignored;
    if (!std::filesystem::is_directory(path, ignored)) {
        files.push_back(open_regular_file(path));
        return files;
    }
    for (const std::string& member : naming_file(path, [&] { return visible_files(path); })) {
        // A file that is named as a picture is never left out in silence, even if it is broken.
        const bool expected = is_named_as_photo(member);
        if (!expected && access(member.c_str(), R_OK) < 0) continue;
        FootageFile file = open_regular_file(member);
        if (!expected && !naming_file(member, [&] { return is_photo(file); })) continue;
        if (files.size() == most_footage_files)
            reject("cannot read {}: it has more than {} pictures; make a video of them",
                   quote(path), most_footage_files);
        files.push_back(std::move(file));
    }
    if (files.empty()) reject("cannot read {}: the folder has no PNG or JPEG file", quote(path));
    return files;
}

}  // namespace subdevsim
