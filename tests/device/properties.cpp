// Random call sequences. SUBDEVSIM_TEST_SEED chooses another sequence than the usual one.
#include "tests/support/boards.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

// Makes one call, and describes it and its result.
using Step = std::function<std::string(const SubdevNode&)>;

// Every rectangle lies inside its bounds.
void check_rectangles(const SubdevNode& node, u32 pads) {
    for (u32 pad = 0; pad < pads; ++pad) {
        for (const u32 target : {CROP, COMPOSE}) {
            uapi::SubdevSelection query{node.which, pad, target};
            if (node.call(VIDIOC_SUBDEV_G_SELECTION, query) != 0) continue;
            const v4l2_rect r = query.r;
            query.target = target == CROP ? V4L2_SEL_TGT_CROP_BOUNDS : V4L2_SEL_TGT_COMPOSE_BOUNDS;
            const v4l2_rect bounds = node.ask(VIDIOC_SUBDEV_G_SELECTION, query).r;
            CAPTURE(pad, target, text(r), text(bounds));
            CHECK((r.width > 0 && r.height > 0 && r.left >= bounds.left && r.top >= bounds.top));
            CHECK(s64{r.left} + r.width <= s64{bounds.left} + bounds.width);
            CHECK(s64{r.top} + r.height <= s64{bounds.top} + bounds.height);
        }
    }
}

// What KEEP_CONFIG must leave alone: every format, and every rectangle but the one being set.
Words other_stages(const SubdevNode& node, u32 pads, At at, u32 changing) {
    Words stages;
    for (u32 pad = 0; pad < pads; ++pad) {
        stages.push_back(node.format({pad}));
        for (const u32 target : {CROP, COMPOSE}) {
            uapi::SubdevSelection query{node.which, pad, target};
            if ((pad != at.pad || target != changing) &&
                node.call(VIDIOC_SUBDEV_G_SELECTION, query) == 0)
                stages.push_back(text(query.r));
        }
    }
    return stages;
}

class StepMaker {
public:
    explicit StepMaker(u32 seed) : random_(seed) {}

    // Half of the steps set a format, and the rest are of the entity's own kind.
    Step next(const SubdevNode& node, u32 pads, Step (StepMaker::*special)(At, u32)) {
        At at{below(pads), below(8) ? 0 : below(4)};
        for (int retry = 0; retry < 3 && !node.has_stream(at); ++retry)
            at = {below(pads), below(4)};
        if (below(20) == 0) at.pad = pads;
        return below(2) ? format(at, pads) : (this->*special)(at, pads);
    }

    v4l2_mbus_framefmt any_format() {
        constexpr u32 codes[] = {MEDIA_BUS_FMT_SGRBG8_1X8, MEDIA_BUS_FMT_SRGGB10_1X10,
                                 MEDIA_BUS_FMT_UYVY8_1X16, MEDIA_BUS_FMT_RGB888_1X24,
                                 MEDIA_BUS_FMT_JPEG_1X8,   0};
        v4l2_mbus_framefmt wanted{length(), length(), codes[below(6)], below(12), below(15)};
        wanted.xfer_func = below(10);
        wanted.ycbcr_enc = below(10);
        wanted.quantization = below(4);
        return wanted;
    }

    Step format(At at, u32 /*pads*/) {
        const v4l2_mbus_framefmt wanted = any_format();
        return [=](const SubdevNode& node) {
            uapi::SubdevFormat argument{node.which, at.pad, wanted, at.stream};
            const int error = node.call(VIDIOC_SUBDEV_S_FMT, argument);
            CHECK(error == (node.has_stream(at) ? 0 : EINVAL));
            if (error == 0) {
                const std::string state = node.snapshot();
                const v4l2_mbus_framefmt again = node.set_raw_format(at, argument.format);
                CHECK(std::memcmp(&again, &argument.format, sizeof again) == 0);
                CHECK(node.format(at) == text(again));
                CHECK(node.snapshot() == state);
            }
            return describe("S_FMT " + text(wanted), at, error, text(argument.format));
        };
    }

    Step selection(At at, u32 pads) {
        const v4l2_rect wanted{static_cast<s32>(length() - 50), static_cast<s32>(length() - 50),
                               length(), length()};
        const u32 target = below(2) ? CROP : COMPOSE;
        const u32 flags = below(8);
        return [=](const SubdevNode& node) {
            uapi::SubdevSelection argument{node.which, at.pad, target, flags, wanted, at.stream};
            const bool keep = (flags & V4L2_SEL_FLAG_KEEP_CONFIG) != 0;
            const Words kept = keep ? other_stages(node, pads, at, target) : Words{};
            const int error = node.call(VIDIOC_SUBDEV_S_SELECTION, argument);
            if (keep) CHECK(other_stages(node, pads, at, target) == kept);
            if (error == 0) CHECK(node.selection(at, target) == text(argument.r));
            return describe(fmt::format("S_SELECTION {} {} {}", target, flags, text(wanted)), at,
                            error, text(argument.r));
        };
    }

    Step interval(At at, u32 /*pads*/) {
        const v4l2_fract wanted{below(3), below(100)};
        return [=](const SubdevNode& node) {
            uapi::SubdevInterval argument{at.pad, wanted, at.stream, node.which};
            const int error = node.call(VIDIOC_SUBDEV_S_FRAME_INTERVAL, argument);
            return describe("S_FRAME_INTERVAL " + text(wanted), at, error, text(argument.interval));
        };
    }

    // For an entity whose last pad is its only source.
    Step routing(At at, u32 pads) {
        Routes table(below(5));
        for (auto& route : table)
            route = {below(pads - 1), below(2), pads - 1, below(20) ? below(6) : 64,
                     below(5) ? uapi::route_active : 0};
        return [=](const SubdevNode& node) {
            const int error = node.set_routes(text(table));
            return describe("S_ROUTING " + text(table), at, error, node.routes());
        };
    }

private:
    static std::string describe(const std::string& call, At at, int error,
                                const std::string& result) {
        return fmt::format("{} at {}/{}: {}", call, at.pad, at.stream,
                           error ? "refused, " + std::to_string(error) : result);
    }

    // The standard distributions differ between libraries.
    u32 below(u32 limit) { return random_() % limit; }

    u32 length() {
        constexpr u32 edges[] = {0, 1, 2, 3, 4095, 4096, 4097, 0x7fffffff, 0x80000000, 0xffffffff};
        return below(4) ? below(2500) : edges[below(std::size(edges))];
    }

    std::mt19937 random_;
};

}  // namespace

TEST_CASE("S_FMT is stable, TRY is private and acts like ACTIVE, and bounds hold", "[properties]") {
    const char* chosen = getenv("SUBDEVSIM_TEST_SEED");
    const u32 seed = chosen ? std::stoul(chosen) : 1;
    const int steps = on_cuse() ? 30 : 200;
    const Rig rig(Words{"scaling", "serdes", timed_board, "selections"});
    StepMaker maker(seed);

    const std::tuple<const char*, size_t, Step (StepMaker::*)(At, u32)> subjects[] = {
        {"Timed", 2, &StepMaker::interval},       {"Frontend", 0, &StepMaker::format},
        {"Scaler", 0, &StepMaker::selection},     {"Deserializer", 1, &StepMaker::routing},
        {"Cropper", 3, &StepMaker::selection},    {"Splitter", 3, &StepMaker::selection},
        {"Compositor", 3, &StepMaker::selection},
    };
    for (const auto& [entity, board, special] : subjects) {
        const u32 pads = rig.media(board).entity(entity).pads;
        const SubdevNode trying = rig.subdev(entity, TRY, board);
        const SubdevNode active = rig.subdev(entity, ACTIVE, board);
        const SubdevNode other = rig.subdev(entity, TRY, board);
        const std::string defaults = active.snapshot();
        std::string state = defaults;
        std::string others_state = defaults;
        int changes = 0;

        for (int number = 0; number < steps; ++number) {
            const Step step = maker.next(trying, pads, special);
            const std::string call = step(trying);
            CAPTURE(seed, entity, number, call);
            REQUIRE(active.snapshot() == state);
            REQUIRE(step(active) == call);
            REQUIRE(other.snapshot() == others_state);
            if (special == &StepMaker::selection) check_rectangles(active, pads);

            // The other file goes its own way, which must not show below.
            if (number % 4 == 0) {
                maker.next(other, pads, special)(other);
                others_state = other.snapshot();
            }
            const std::string next = active.snapshot();
            REQUIRE(trying.snapshot() == next);
            if (call.find("refused") != std::string::npos) REQUIRE(next == state);
            changes += next != state;
            state = next;
        }
        CHECK(changes > steps / 10);
        CHECK(rig.subdev(entity, TRY, board).snapshot() == defaults);
    }
}

// A real driver's S_FMT need not be stable: rkisp1 can answer with a code that it then replaces.
TEST_CASE("On every built-in board, S_FMT takes anything and TRY is private",
          "[properties][preload]") {
    StepMaker maker(1);
    for (const std::string& board : builtin_board_names()) {
        const Rig rig(board);
        for (const auto& [path, entity] : rig.nodes()) {
            if (!path.starts_with("/dev/v4l-subdev")) continue;
            INFO(board << ": " << entity);
            const SubdevNode active(path);
            SubdevNode trying(path);
            trying.which = TRY;
            active.set_client_caps(all_client_caps);
            trying.set_client_caps(all_client_caps);
            if (active.call(VIDIOC_SUBDEV_G_FMT, uapi::SubdevFormat{}) == ENOTTY) continue;
            const std::string before = active.snapshot();
            for (u32 step = 0; step < 40; ++step)
                if (const At at{step % 8}; trying.has_stream(at))
                    trying.set_raw_format(at, maker.any_format());
            CHECK(active.snapshot() == before);
        }
    }
}

}  // namespace subdevsim::test
