// A board's files are read once, however often the board is instantiated.
#include "tests/support/isp_nodes.hpp"

namespace subdevsim::test {

TEST_CASE("A board keeps its image when the file changes or vanishes", "[board][contexts]") {
    const TempFolder folder;
    const std::string image = folder / "scene.png";
    write_png(image, 64, 48, gradient);
    const Rig rig({folder.write("isp.yaml", small_draft_board("isp", "image: scene.png"))},
                  {"--clock", "free"});
    const auto first_frame = [&] {
        IspNodes nodes(rig);
        const std::vector<VideoNode*> inline_nodes = {&nodes.capture, &nodes.stats, &nodes.params};
        start_idle(inline_nodes);
        nodes.write_params(IspNodes::linear);
        return step(inline_nodes).front().bytes;
    };
    const std::vector<u8> loaded = first_frame();
    REQUIRE(std::set<u8>(loaded.begin(), loaded.end()).size() > 16);

    SECTION("changed") {
        write_png(image, 64, 48, flat({0, 0, 0}));
    }
    SECTION("deleted") {
        fs::remove(image);
    }

    IspNodes(rig).bind(rig.media());
    rig.tell({"unplug"});
    rig.tell({"plug"});
    const bool unchanged = first_frame() == loaded;
    CHECK(unchanged);
}

}  // namespace subdevsim::test
