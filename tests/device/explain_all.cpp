// `explain` on boards that are broken at random, against what their nodes then do.
#include <nlohmann/json.hpp>

#include <random>
#include <set>

#include "tests/support/dumps.hpp"
#include "tests/support/explanations.hpp"
#include "tests/support/guide_graphs.hpp"

namespace subdevsim::test {
namespace {

// Makes the mistakes that a user could, all of which can be taken back. Drivers may refuse some.
class Meddler {
public:
    Meddler(const Rig& rig, u32 seed) : rig_(rig), random_(seed) {}

    void meddle() {
        board_ = nlohmann::json::parse(rig_.tell({"status", "--json"})).at("boards").at(0);
        for (size_t left = 1 + below(3); left > 0; --left) {
            if (below(5) == 0) toggle_link();
            const nlohmann::json& entity = pick(board_["entities"]);
            if (entity["node"].is_null() || entity["pads"].empty()) continue;
            if (entity.contains("format"))
                set_node_format(entity);
            else if (entity.contains("routes") && below(3) == 0)
                change_routes(entity);
            else
                change_stream(entity);
        }
    }

private:
    size_t below(size_t limit) { return random_() % limit; }
    template <class List>
    const typename List::value_type& pick(const List& list) {
        return list[below(list.size())];
    }
    v4l2_rect any_rect() {
        return pick(std::vector<v4l2_rect>{{0, 0, 64, 48},
                                           {8, 4, 320, 240},
                                           {0, 0, 640, 480},
                                           {2, 2, 802, 598},
                                           {0, 0, 1280, 720}});
    }

    void toggle_link() {
        if (board_["links"].empty()) return;
        const nlohmann::json& link = pick(board_["links"]);
        const auto end = [&](const char* key) {
            return fmt::format("{}:{}", link[key]["entity"].get<std::string>(),
                               link[key]["pad"].get<u32>());
        };
        const MediaNode media = rig_.media();
        const u32 flags = media.link_flags(end("source"), end("sink"));
        (void)media.setup_link(end("source"), end("sink"), flags ^ MEDIA_LNK_FL_ENABLED);
    }

    void set_node_format(const nlohmann::json& entity) {
        const VideoNode node(entity["node"].get<std::string>());
        if (node.type() == V4L2_BUF_TYPE_META_CAPTURE || node.type() == V4L2_BUF_TYPE_META_OUTPUT)
            return;
        v4l2_format format{node.type()};
        const v4l2_rect rect = any_rect();
        format.fmt.pix = {rect.width, rect.height, fourcc_of(pick(node.formats())),
                          below(4) ? V4L2_FIELD_NONE : V4L2_FIELD_INTERLACED};
        node.call(VIDIOC_S_FMT, format);
    }

    void change_routes(const nlohmann::json& entity) {
        const SubdevNode node = rig_.subdev(entity["name"]);
        Routes routes = parse_routes(node.routes());
        if (routes.empty()) return;
        uapi::SubdevRoute& route = routes[below(routes.size())];
        if (const size_t way = below(3); way == 0)
            route.flags ^= uapi::route_active;
        else if (way == 1)
            route.source_stream ^= 1;
        else
            (below(2) ? route.sink_pad : route.source_pad) = below(entity["pads"].size());
        (void)node.set_routes(text(routes));
    }

    void change_stream(const nlohmann::json& entity) {
        const SubdevNode node = rig_.subdev(entity["name"]);
        const At at{static_cast<u32>(below(entity["pads"].size())),
                    static_cast<u32>(entity.contains("routes") && below(2) ? below(4) : 0)};
        uapi::SubdevFormat format{ACTIVE, at.pad, {}, at.stream};
        if (node.call(VIDIOC_SUBDEV_G_FMT, format) != 0 || format.format.height < 16) return;
        const v4l2_rect rect = any_rect();
        if (below(3) == 0 &&
            node.call(VIDIOC_SUBDEV_S_SELECTION,
                      uapi::SubdevSelection{ACTIVE, at.pad, below(3) ? CROP : COMPOSE, 0, rect,
                                            at.stream}) == 0)
            return;
        if (below(2))
            format.format.code = pick(std::vector<u32>{
                MEDIA_BUS_FMT_SRGGB10_1X10, MEDIA_BUS_FMT_SBGGR8_1X8, MEDIA_BUS_FMT_SGRBG12_1X12,
                MEDIA_BUS_FMT_UYVY8_1X16, MEDIA_BUS_FMT_YUYV8_2X8, MEDIA_BUS_FMT_RGB888_1X24});
        if (below(3)) {
            format.format.width = rect.width;
            format.format.height = rect.height;
        }
        if (below(4) == 0) format.format.field = below(V4L2_FIELD_INTERLACED_BT + 1);
        if (below(4) == 0) format.format.colorspace = below(V4L2_COLORSPACE_DCI_P3 + 1);
        node.call(VIDIOC_SUBDEV_S_FMT, format);
    }

    const Rig& rig_;
    std::mt19937 random_;
    nlohmann::json board_;
};

// `mendable` has the nodes that have started before. Returns how many nodes were mended.
size_t check_round(const Rig& rig, u32 round, std::set<std::string>& mendable) {
    const std::string text = rig.tell({"explain"});
    INFO(text);
    std::vector<Explained> broken;
    for (const Explained& node : parse_explanation(text)) {
        CAPTURE(node.path);
        const std::string verdict = verdict_of(node.path);
        CHECK_THAT(node.headline, Has(") " + verdict));
        if (verdict == "would start")
            mendable.insert(node.path);
        else if (!node.commands.empty())
            broken.push_back(node);
        else
            CHECK_FALSE(mendable.contains(node.path));
    }
    // One node's commands work by themselves, and so do all in a row.
    if (round % 2 == 1 && !broken.empty()) broken = {broken[round / 2 % broken.size()]};
    bool has_rivals = false;
    for (const Explained& node : broken) {
        CAPTURE(node.path);
        run_commands(node.commands);
        CHECK(verdict_of(node.path) == "would start");
        mendable.insert(node.path);
        has_rivals |= node.remarks.find("  afterwards ") != std::string::npos;
    }
    if (round % 2 == 0 && !has_rivals)
        for (const Explained& node : parse_explanation(rig.tell({"explain"})))
            if (mendable.contains(node.path)) CHECK_THAT(node.headline, Has(") would start"));
    return broken.size();
}

size_t check_board(const std::string& board, u32 seed) {
    const Rig rig(board);
    Meddler meddler(rig, seed);
    std::set<std::string> mendable;
    size_t mended = 0;
    for (u32 round = 0; round < 5; ++round) {
        CAPTURE(round);
        if (round > 0) meddler.meddle();
        mended += check_round(rig, round, mendable);
    }
    return mended;
}

}  // namespace

TEST_CASE("explain is right about broken built-in boards, and its commands mend them",
          "[explain][library][clients]") {
    size_t mended = 0;
    u32 seed = 0;
    for (const std::string& board : builtin_board_names()) {
        CAPTURE(board);
        mended += check_board(board, ++seed);
    }
    CHECK(mended > 40);
}

TEST_CASE("explain is right about broken clones, and its commands mend them",
          "[explain][library][clients]") {
    size_t mended = check_board(camera_dump, 0);
    u32 seed = 0;
    for (const std::string board :
         {"imx8mp", "rk3399", "rpi4", "rpi5", "scaling", "selections", "serdes", "vimc"}) {
        CAPTURE(board);
        const auto print = [&] {
            const Rig rig(board);
            return output_of(Client(trixie, "media-ctl").command({"-d", rig.media_path(), "-p"}));
        };
        std::string dump = print();
        if (board == "rk3399" || board == "rpi5") mended += check_board(dump, ++seed);
        // Under another driver's name, all entities are generic, and have no profile.
        const size_t name = dump.find("\ndriver ") + 8;
        dump.replace(name, dump.find('\n', name) - name, "unheard-of");
        mended += check_board(dump, ++seed);
    }
    CHECK(mended > 20);
}

TEST_CASE("explain is right about broken clones that have profiles, and its commands mend them",
          "[explain][library][clients]") {
    const std::map<std::string, std::string> dumps{{"camss", camss_dump()},
                                                   {"imx6", imx6_dump()},
                                                   {"imx7", imx7_dump()},
                                                   {"ipu6", ipu6_dump()},
                                                   {"rkisp1", rkisp1_dump()}};
    size_t mended = 0;
    u32 seed = 0;
    for (const auto& [board, dump] : dumps) {
        CAPTURE(board);
        mended += check_board(dump, ++seed);
    }
    CHECK(mended > 10);
}

}  // namespace subdevsim::test
