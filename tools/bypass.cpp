#include "tools/bypass.hpp"

#include "tools/sysroot/obstacle.hpp"

namespace subdevsim {

using preload::Obstacle;

bool bypasses_library(const std::string& program) {
    preload::Path path;
    if (!preload::find_program(program.c_str(), path)) return false;
    const Obstacle obstacle = preload::obstacle_in(path);
    return obstacle == Obstacle::static_program || obstacle == Obstacle::go_program ||
           obstacle == Obstacle::musl_program;
}

}  // namespace subdevsim
