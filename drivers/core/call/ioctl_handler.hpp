// Makes a row's handler from a function that takes just what it needs.
#pragma once

#include <functional>
#include <type_traits>

#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/call/open_file.hpp"

namespace subdevsim {

// The entity that an open sub-device or video node works on.
Entity& entity_of(OpenFile& file);

namespace handler_detail {

template <class Target, class Argument>
struct Parameters {
    static Target& target(OpenFile& file) {
        if constexpr (std::is_base_of_v<OpenFile, Target>)
            return static_cast<Target&>(file);
        else
            return static_cast<Target&>(entity_of(file));
    }
    static auto& argument(Ioctl& ioctl) {
        using Value = std::remove_cvref_t<Argument>;
        if constexpr (std::is_same_v<Value, Ioctl>)
            return ioctl;
        else
            return ioctl.argument<Value>();
    }
};

template <class Target, class Argument>
Parameters<Target, Argument> parameters_of(void (*)(Target&, Argument));
template <class Target, class Argument>
Parameters<Target, Argument> parameters_of(void (Target::*)(Argument));
template <class Target, class Argument>
Parameters<Target, Argument> parameters_of(void (Target::*)(Argument) const);

}  // namespace handler_detail

// `function` is a member of a kind of file or entity, or takes one first. Its other parameter is
// the ioctl's argument, or the whole Ioctl.
template <auto function>
void handler(OpenFile& file, Ioctl& ioctl) {
    using Parameters = decltype(handler_detail::parameters_of(function));
    std::invoke(function, Parameters::target(file), Parameters::argument(ioctl));
}

}  // namespace subdevsim
