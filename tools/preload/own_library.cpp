// What depends on this library's own place among the loaded ones.
#include <gnu/lib-names.h>
#include <link.h>

#include "tools/sysroot/bypass_note.hpp"

namespace subdevsim::preload {

// The linker gives these names to the ends of the section.
[[gnu::visibility("hidden")]] extern NextSymbol first_next_symbol[] __asm__("__start_next_symbols");
[[gnu::visibility("hidden")]] extern NextSymbol end_of_next_symbols[] __asm__(
    "__stop_next_symbols");

namespace {

const link_map* object_at(const void* address) {
    Dl_info symbol;
    void* object = nullptr;
    dladdr1(address, &symbol, &object, RTLD_DL_LINKMAP);
    return static_cast<const link_map*>(object);
}

const link_map* own_object() {
    static const char inside = 0;
    return object_at(&inside);
}

[[gnu::constructor]] void remember_watcher_at_start() {
    // A program that has this code linked in is not preloaded, and has no name here.
    const link_map* own = own_object();
    if (own && *own->l_name) remember_watcher(own->l_name);
}

// dlopen holds the loader's lock while a library's constructor runs, and dlsym takes that lock. A
// constructor that waits for another thread would hang if that thread had a function to look up.
[[gnu::noinline]] void look_up_all_functions() {
    static std::atomic<bool> is_done;
    if (is_done) return;
    const KeepErrno keep;
    plain_syscall.get();
    for (NextSymbol* symbol = first_next_symbol; symbol < end_of_next_symbols; ++symbol)
        symbol->get();
    is_done = true;
}

bool is_libc(std::string_view name) {
    return name == LIBC_SO || name.ends_with("/" LIBC_SO);
}

// A library between ours and libc may be one that we pass calls on to. It must get libc's own
// functions, or the calls would go round in a circle.
[[gnu::noinline]] const char* library_to_open(const char* name, int flags, const void* caller) {
    if (!name || flags & RTLD_NOLOAD || !is_libc(name)) return name;
    const link_map* own = own_object();
    if (!own || !*own->l_name) return name;
    const link_map* calling = object_at(caller);
    for (const link_map* next = own; next && !is_libc(next->l_name); next = next->l_next)
        if (next == calling) return name;
    return own->l_name;
}

}  // namespace

// Python's ctypes and its like look functions up in a handle of libc, which would lead past us. A
// handle of this library has our functions, and libc's for the rest.
//
// The loader picks the search path by the return address, so this has to end in a tail call.
INTERPOSE(void*, dlopen, (const char* name, int flags)) {
    look_up_all_functions();
    return NEXT(dlopen)(library_to_open(name, flags, __builtin_return_address(0)), flags);
}

}  // namespace subdevsim::preload
