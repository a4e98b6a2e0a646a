#pragma once

namespace subdevsim::supervisor {

// Serves the listener's calls on threads of their own, until the program ends. One thread is always
// free, so a call that sleeps holds up nobody.
void start_workers(int listener);

}  // namespace subdevsim::supervisor
