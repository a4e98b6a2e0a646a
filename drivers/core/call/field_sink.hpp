// How an ioctl's argument is shown, with the kernel's names for its fields.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstring>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/base/geometry.hpp"

namespace subdevsim {

class Entity;
struct Format;
struct Route;

// Takes named fields, in order. A name like "source.entity" is a field of a nested structure.
class FieldSink {
public:
    virtual ~FieldSink() = default;

    template <std::integral T>
    void number(std::string_view name, T value) {
        if constexpr (std::is_signed_v<T>)
            signed_number(name, value);
        else
            unsigned_number(name, value);
    }
    // A client need not end the text with a zero.
    template <class Char, size_t size>
    void characters(std::string_view name, const Char (&array)[size]) {
        text(name, std::string(array, std::find(array, array + size, Char{})));
    }
    virtual void text(std::string_view name, const std::string& value) = 0;
    virtual void rect(std::string_view name, const Rect& value) = 0;
    virtual void fraction(std::string_view name, Fraction value) = 0;
    virtual void format(std::string_view name, const Format& value) = 0;
    virtual void routes(std::string_view name, const std::vector<Route>& value) = 0;
    using ItemPrinter = std::function<void(FieldSink& item, size_t index)>;
    virtual void list(std::string_view name, size_t count, const ItemPrinter& print_item) = 0;

private:
    virtual void signed_number(std::string_view name, s64 value) = 0;
    virtual void unsigned_number(std::string_view name, u64 value) = 0;
};

// An argument as the client gave it or gets it back, so none of it can be trusted.
struct PrintedArgument {
    std::span<const u8> bytes;
    std::span<const u8> array;
    const Entity* entity;  // null on a media node

    template <class T>
    T as(size_t offset = 0) const {
        T value{};
        std::memcpy(&value, &bytes[offset], sizeof value);
        return value;
    }
    template <class T>
    std::vector<T> items() const {
        std::vector<T> copies(array.size() / sizeof(T));
        if (!copies.empty()) std::memcpy(copies.data(), array.data(), copies.size() * sizeof(T));
        return copies;
    }
};

using Printer = void(FieldSink& out, const PrintedArgument& argument);

}  // namespace subdevsim
