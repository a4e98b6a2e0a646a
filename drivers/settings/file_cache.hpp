#pragma once

#include <any>
#include <map>
#include <string>
#include <typeindex>
#include <utility>

namespace subdevsim {

// What the files that a board names held when it was loaded. Every device that is made of the
// board shares this, so a file may change or vanish afterwards.
class FileCache {
public:
    // Calls `decode` unless the file has been decoded to its type before. A failure is not kept.
    template <class Decode>
    auto decoded(const std::string& path, const Decode& decode) {
        using Content = decltype(decode());
        const Key key{path, typeid(Content)};
        auto found = contents_.find(key);
        if (found == contents_.end()) found = contents_.emplace(key, decode()).first;
        return std::any_cast<Content>(found->second);
    }

private:
    using Key = std::pair<std::string, std::type_index>;

    std::map<Key, std::any> contents_;
};

}  // namespace subdevsim
