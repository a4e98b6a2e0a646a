// How a process tells `run` that it starts a program which will not find the devices.
// Nothing here uses the heap, since it runs between vfork and exec.
#pragma once

#include "tools/sysroot/obstacle.hpp"

namespace subdevsim::preload {

// Its value is "ADDRESS:SECRET". The address is that of an abstract datagram socket, which another
// user or another root can still reach. Anybody can, so a note has to repeat the secret.
inline constexpr char watcher_variable[] = "SUBDEVSIM_WATCHER";

struct BypassNote {
    char secret[24];
    Obstacle obstacle;
    char is_given_camera;  // whether an argument names one
    char program[sizeof(Path)];
};

// The texts that give away a program which looks for a camera.
inline constexpr const char* camera_words[] = {"/dev/video",  "/dev/media",   "/dev/v4l",
                                               "video4linux", "libcamera.so", "libv4l2.so"};

// Takes the watcher from the environment, which the program may clear later. Until then no note is
// sent. `library` is the path that LD_PRELOAD has to hold.
void remember_watcher(const char* library);
bool has_watcher();

// Sends a note if the program is going to miss the devices.
void note_start(const char* path, Strings arguments, Strings environment, Launch launch);
// The same for a name that execvp would look up.
void note_search(const char* name, Strings arguments, Strings environment);

}  // namespace subdevsim::preload
