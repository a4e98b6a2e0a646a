// A map of a board file that is being written, whose values know where they came from.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "drivers/settings/setting.hpp"

namespace subdevsim::clone {

inline constexpr char from_profile[] = "profile";
inline constexpr char by_default[] = "default";

class Keys {
public:
    // A long list that comes again is written once, and named. This maps its text to that name.
    using Anchors = std::map<std::string, std::string>;

    // Each of these replaces an earlier value. A value with no note is the dump's.
    void set(std::string_view key, std::string yaml, std::string note = {});
    // A list with a line for each item.
    void set_lines(std::string_view key, std::vector<std::string> items, std::string note = {});
    void set_maps(std::string_view key, std::vector<Keys> maps);
    // All keys of a profile's map.
    void lay_over(const Setting& map);
    void erase(std::string_view key);

    // The value, if it is still a profile's.
    const Setting* profiled(std::string_view key) const;

    void write(std::string& out, const std::string& indent, Anchors& anchors,
               bool is_item = false) const;

private:
    struct Entry {
        std::string key;
        std::string yaml{};
        std::string note{};
        std::vector<std::string> lines{};
        std::vector<Keys> maps{};
        const Setting* profiled = nullptr;
    };

    Entry& replace(std::string_view key);

    std::vector<Entry> entries_;
};

// On one line.
std::string flow_text(const Setting& setting);

}  // namespace subdevsim::clone
