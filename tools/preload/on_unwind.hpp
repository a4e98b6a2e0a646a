#pragma once

#include <pthread.h>

#include "tools/preload/interpose.hpp"

// Unlike pthread_cleanup_push, these need no C++ runtime, and longjmp heeds them too.
extern "C" void push_cleanup(_pthread_cleanup_buffer*, void (*)(void*),
                             void*) __asm__("_pthread_cleanup_push");
extern "C" void pop_cleanup(_pthread_cleanup_buffer*, int execute) __asm__("_pthread_cleanup_pop");

namespace subdevsim::preload {

// Runs an action if the scope is never returned from: the thread is cancelled, or a signal handler
// jumps away. No destructor runs then.
template <class Action>
class OnUnwind {
public:
    explicit OnUnwind(Action action) : action_(action) { push_cleanup(&buffer_, run, this); }
    OnUnwind(const OnUnwind&) = delete;
    OnUnwind& operator=(const OnUnwind&) = delete;
    ~OnUnwind() { pop_cleanup(&buffer_, 0); }

private:
    static void run(void* self) {
        const KeepErrno keep;
        static_cast<OnUnwind*>(self)->action_();
    }

    Action action_;
    _pthread_cleanup_buffer buffer_{};
};

}  // namespace subdevsim::preload
