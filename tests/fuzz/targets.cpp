#include "tests/fuzz/targets.hpp"

#include <filesystem>
#include <fstream>
#include <random>
#include <set>

#include "daemon/clone/clone.hpp"
#include "tests/fuzz/bench.hpp"
#include "tests/support/control_board.hpp"
#include "tests/support/dumps.hpp"

namespace subdevsim::fuzz {
namespace {

namespace fs = std::filesystem;

std::string contents(const fs::path& path) {
    std::ifstream file(path, std::ios::binary);
    require(file.is_open(), "a seed can be read");
    return {std::istreambuf_iterator<char>(file), {}};
}

// Any bytes are a script. The first chooses the board.
std::vector<std::string> script_seeds() {
    std::vector<std::string> seeds;
    for (u32 i = 0; i < 4 * builtin_boards().size(); ++i)
        seeds.push_back(static_cast<char>(i) + noise(i, 500));
    return seeds;
}

std::vector<std::string> dump_seeds() {
    return {test::camera_dump, test::codec_dump,
            contents(TEST_SOURCE_DIR "/tests/data/vimc/topology.txt")};
}

std::vector<std::string> board_seeds() {
    std::vector<std::string> seeds{test::control_board};
    for (const BuiltinBoard& board : builtin_boards()) seeds.push_back(with_small_frames(board));
    for (const std::string& text : dump_seeds())
        seeds.push_back(clone::to_board(dump::parse(text, "seed")));
    return seeds;
}

}  // namespace

std::vector<std::string> Target::seeds() const {
    std::vector<std::string> all = own_seeds();
    const fs::path folder = fs::path(TEST_SOURCE_DIR) / "tests/fuzz/corpus" / name;
    if (fs::exists(folder))
        for (const fs::path& path : std::set<fs::path>(fs::directory_iterator(folder), {}))
            all.push_back(contents(path));
    return all;
}

const Target& find_target(std::string_view name) {
    static const Target targets[] = {{"ioctls", fuzz_ioctls, script_seeds},
                                     {"wire", fuzz_wire, script_seeds},
                                     {"board", fuzz_board, board_seeds},
                                     {"dump", fuzz_dump, dump_seeds},
                                     params_target(),
                                     scenes_target(),
                                     footage_target(),
                                     edid_target(),
                                     paths_target()};
    std::string names;
    for (const Target& target : targets) {
        if (target.name == name) return target;
        (names += ' ') += target.name;
    }
    throw std::runtime_error("the fuzz targets are" + names);
}

std::string noise(u32 seed, size_t size) {
    std::mt19937 random(seed);
    std::string bytes(size, 0);
    for (char& byte : bytes) byte = static_cast<char>(random());
    return bytes;
}

}  // namespace subdevsim::fuzz
