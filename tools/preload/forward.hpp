#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

namespace subdevsim::preload {

template <class T>
T from_register(long value) {
    if constexpr (std::is_pointer_v<T>)
        return reinterpret_cast<T>(value);
    else
        return static_cast<T>(value);
}

// Calls a function with the arguments of syscall().
template <class Result, class... Params>
long forward_to(Result (*function)(Params...), const long* args) {
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
        return (long)function(from_register<Params>(args[I])...);
    }(std::index_sequence_for<Params...>{});
}

}  // namespace subdevsim::preload
