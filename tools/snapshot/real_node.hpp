#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "drivers/base/text.hpp"
#include "drivers/base/unique_fd.hpp"

namespace subdevsim::snapshot {

// An open node of the hardware. Whatever a snapshot learns, it learns by asking one.
class RealNode {
public:
    // Throws if it cannot be opened.
    explicit RealNode(std::filesystem::path path);

    const std::filesystem::path& path() const { return path_; }
    dev_t number() const;
    // The folder in sysfs of the device that has this node; empty if there is none.
    std::filesystem::path sysfs_device() const;

    // Whether the call succeeded. If not, errno says why.
    template <class Argument>
    bool ask(unsigned long request, Argument& argument) const {
        return call(request, &argument);
    }

    // The answers for `index` 0, 1, and so on, until one fails.
    template <class Argument>
    std::vector<Argument> enumerate(unsigned long request, const Argument& question) const {
        std::vector<Argument> answers;
        for (u32 index = 0; index < longest_enumeration; ++index) {
            Argument entry = question;
            entry.index = index;
            if (!ask(request, entry)) break;
            answers.push_back(entry);
        }
        return answers;
    }

private:
    // A driver that ignores the index would go on for ever.
    static constexpr u32 longest_enumeration = 512;

    bool call(unsigned long request, void* argument) const;

    std::filesystem::path path_;
    UniqueFd fd_;
};

// The machine's media, video and sub-device nodes, by their device numbers.
std::map<dev_t, std::filesystem::path> find_real_nodes();

// A board is UTF-8, so each byte that is not becomes a question mark.
std::string as_utf8(std::string text);

template <class Char, size_t N>
std::string text_of(const Char (&field)[N]) {
    return as_utf8(field_text(field).substr(0, N - 1));
}

}  // namespace subdevsim::snapshot
