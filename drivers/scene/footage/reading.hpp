// Reading a footage file, whose offset belongs to whoever else has it open.
#pragma once

#include <fmt/core.h>

#include <cstdio>
#include <functional>
#include <span>
#include <stdexcept>

#include "drivers/base/text.hpp"
#include "drivers/scene/footage/footage.hpp"

namespace subdevsim {

// Slow work asks this now and then, and throws once nobody wants its result.
using Abandoned = std::function<bool()>;

template <class... Args>
[[noreturn]] void reject(fmt::format_string<Args...> cause, Args&&... args) {
    throw std::runtime_error(fmt::format(cause, std::forward<Args>(args)...));
}
[[noreturn]] void reject_with_errno();

// Puts the file's name before the cause of any failure.
template <class Work>
auto naming_file(const std::string& name, const Work& work) {
    try {
        return work();
    } catch (const std::exception& error) {
        reject("cannot read {}: {}", quote(name), error.what());
    }
}

u64 file_length(const FootageFile& file);
// Both give less only at the file's end.
size_t read_bytes(const FootageFile& file, u64 offset, std::span<u8> bytes);
std::string read_text(const FootageFile& file, u64 offset, size_t length);

// For libraries that read a FILE. It ends early if the work is abandoned.
using FileStream = std::unique_ptr<FILE, int (*)(FILE*)>;
FileStream open_stream(const FootageFile& file, const Abandoned& abandoned);

}  // namespace subdevsim
