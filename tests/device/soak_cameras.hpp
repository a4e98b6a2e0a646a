// The soak's real boards. Each streams from its sensor through its ISP, at a small size.
#pragma once

#include <atomic>
#include <list>

#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test::soak {

inline constexpr size_t real_camera_count = 7;

// All their sensors look at red, green and blue in turn. Scenes are numbered from 0.
struct SceneCount {
    std::atomic<u32> asked_for;
    std::atomic<u32> in_force;
};
void show_next_scene(const Rig& rig, SceneCount& scenes);

// The way of one camera's frames through its nodes.
struct CameraRoute {
    struct Node {
        std::string path;
        std::vector<u8> parameters{};  // what each buffer holds, if it is an output node
    };
    struct Pass {
        std::vector<Node> nodes;  // the first gives the picture
        std::string input{};      // takes the picture of the pass before
    };

    std::string board;
    std::vector<Pass> passes;
};

Words real_boards();
// Sets links and formats, which then stay. The boards begin at this media device of the rig.
std::vector<CameraRoute> set_up_real_cameras(const Rig& rig, size_t first_device);

// One use of a camera, which ends as the nodes are closed.
class CameraStream {
public:
    CameraStream(const CameraRoute& route, const SceneCount& scenes)
        : route_(route), scenes_(scenes) {}

    // False if another process has one of the nodes.
    bool start();
    // Throws unless the frame has its statistics, and shows a scene that was in force while its
    // buffer was queued. Returns that scene's number.
    u32 take_frame();

private:
    struct Pass {
        std::list<VideoNode> nodes;
        std::optional<VideoNode> input;
    };

    Frame run(const Pass& pass);

    const CameraRoute& route_;
    const SceneCount& scenes_;
    std::list<Pass> passes_;
    std::deque<u32> scenes_when_queued_;  // of the sensor's buffers, oldest first
};

}  // namespace subdevsim::test::soak
