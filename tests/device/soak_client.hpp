// One of the soak's processes, which makes random calls and checks every answer.
#pragma once

#include <atomic>

#include "tests/device/soak_cameras.hpp"

namespace subdevsim::test::soak {

inline constexpr size_t client_count = 64;
inline constexpr size_t camera_count = 8;

enum Phase { calling, streaming, sleeping, phase_count };

// In memory that the clients share with the process that kills them.
struct Scoreboard {
    std::atomic<u64> calls;
    std::atomic<u64> frames;
    std::atomic<u64> real_frames[real_camera_count];
    SceneCount scenes;
    std::atomic<bool> finish;
    std::atomic<Phase> phases[client_count];
};

// The small cameras, a board of controls, and then the real boards.
Words boards();
// Returns when told to finish, throws at a wrong answer, and dies of SIGALRM if a call hangs.
void run_client(const Rig& rig, std::span<const CameraRoute> routes, Scoreboard& score, size_t slot,
                u32 seed);

}  // namespace subdevsim::test::soak
