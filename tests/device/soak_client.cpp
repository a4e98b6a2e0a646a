#include "tests/device/soak_client.hpp"

#include <poll.h>

#include "tests/support/control_board.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test::soak {
namespace {

void expect(bool holds, const char* claim) {
    if (!holds) throw std::runtime_error(fmt::format("it is not true that {}", claim));
}

// Each step returns how many of its calls count; those that only prepare do not.
class SoakClient {
public:
    SoakClient(const Rig& rig, std::span<const CameraRoute> routes, Scoreboard& score, size_t slot,
               u32 seed)
        : rig_(rig), routes_(routes), score_(score), phase_(score.phases[slot]), random_(seed) {}

    u32 step() {
        const u32 dice = below(1000);
        if (dice < 1) return sleep_until_killed();
        if (dice < 20) return stream();
        if (dice < 30) return stream_real_camera();
        if (dice < 60) return use_large_control();
        if (dice < 100) return reopen();
        if (dice < 170) return take_event();
        if (dice < 270) return list_entities();
        if (dice < 400) return make_mistakes();
        if (dice < 650) return use_control();
        return use_format();
    }

private:
    u32 below(size_t limit) { return random_() % limit; }
    SubdevNode open_sensor() { return rig_.subdev("Sensor", TRY, below(camera_count)); }

    // The TRY state is this file's alone, so another client's answer would show.
    u32 use_format() {
        expect(sensor_.format({0}) == format_, "a file keeps its TRY format");
        format_ = fmt::format("YUYV8_1X16/{}x{}", 64 + 2 * below(500), 48 + 2 * below(500));
        expect(sensor_.set_format({0}, format_) == format_, "a valid format is accepted");
        return 2;
    }

    u32 reopen() {
        sensor_ = open_sensor();
        format_ = initial_format;
        expect(sensor_.format({0}) == format_, "a new file has the default format");
        return 4;
    }

    u32 use_control() {
        const s32 value = -10 + 5 * static_cast<s32>(below(20));
        expect(set_control(panel_, V4L2_CID_BRIGHTNESS, value + 1) == value, "a value is rounded");
        expect(is_brightness(get_control(panel_, V4L2_CID_BRIGHTNESS)), "a value is in range");
        return 2;
    }

    // This takes several exchanges, and a writer that dies between them must set nothing.
    u32 use_large_control() {
        std::vector<u32> values(16384, below(1000000));
        ControlList list{{payload_entry(panel::longs, values.data(), values.size() * sizeof(u32))}};
        expect(list.call(panel_, VIDIOC_S_EXT_CTRLS) == 0, "an array can be set");
        values.front() = ~0U;
        expect(list.call(panel_, VIDIOC_G_EXT_CTRLS) == 0, "an array can be read");
        expect(std::memcmp(values.data(), values.data() + 1, list.size(0) - sizeof(u32)) == 0,
               "an array is set as a whole");
        return 2;
    }

    u32 take_event() {
        subscribe(panel_, V4L2_EVENT_CTRL, V4L2_CID_BRIGHTNESS, V4L2_EVENT_SUB_FL_SEND_INITIAL);
        pollfd entry{panel_.fd(), POLLPRI, 0};
        expect(poll(&entry, 1, -1) == 1 && entry.revents == POLLPRI, "an event ends poll");
        const v4l2_event event = panel_.ask(VIDIOC_DQEVENT, v4l2_event{});
        expect(event.id == V4L2_CID_BRIGHTNESS && is_brightness(event.u.ctrl.value),
               "an event describes its control");
        panel_.ask(VIDIOC_UNSUBSCRIBE_EVENT, v4l2_event_subscription{V4L2_EVENT_ALL});
        return 4;
    }

    u32 list_entities() {
        media_v2_entity entities[3]{};
        const auto topology =
            media_.ask(MEDIA_IOC_G_TOPOLOGY,
                       media_v2_topology{.num_entities = 3, .ptr_entities = address_of(entities)});
        expect(
            topology.num_pads == 4 && Words{entities[0].name, entities[1].name, entities[2].name} ==
                                          Words{"Sensor", "Bridge", "Capture"},
            "the topology is the board's");
        return 1;
    }

    u32 make_mistakes() {
        expect(sensor_.call(VIDIOC_SUBDEV_G_FMT, v4l2_subdev_format{TRY, 9}) == EINVAL,
               "a bad pad gives EINVAL");
        expect(sensor_.call_at(VIDIOC_SUBDEV_G_FMT, nullptr) == EFAULT,
               "a bad pointer gives EFAULT");
        expect(panel_.call(VIDIOC_S_CTRL, v4l2_control{panel::fixed}) == EACCES,
               "a read-only control gives EACCES");
        return 3;
    }

    u32 stream() {
        VideoNode node(rig_.path("Capture", below(camera_count)));
        const int error = node.call(VIDIOC_REQBUFS, v4l2_requestbuffers{1, node.type(), USERPTR});
        if (error == EBUSY) return 3;
        expect(error == 0, "a queue is free or busy");

        const std::vector<u32> types = usable_memory_types();
        node.start(3, types[below(types.size())]);
        phase_ = streaming;
        const u32 count = 1 + below(6);
        for (u32 i = 0, earliest = 0; i < count; ++i) {
            const Frame frame = node.dequeue();
            expect(frame.bytes == bars_ && !(frame.flags & V4L2_BUF_FLAG_ERROR),
                   "a frame shows the bars");
            expect(frame.sequence >= earliest, "frames come in order");
            earliest = frame.sequence + 1;
            std::memset(node.memory(frame.index).data(), 0x55, bars_.size());
            node.queue(frame.index);
            ++score_.frames;
        }
        phase_ = calling;
        if (below(2)) node.stream_off();  // or else closing has to
        return 9 + 3 * count;
    }

    u32 stream_real_camera() {
        const u32 camera = below(routes_.size());
        CameraStream stream(routes_[camera], score_.scenes);
        if (!stream.start()) return 3;
        phase_ = streaming;
        const u32 count = 1 + below(6);
        for (u32 i = 0; i < count; ++i) {
            stream.take_frame();
            ++score_.real_frames[camera];
        }
        phase_ = calling;
        return 9 + 3 * count;
    }

    u32 sleep_until_killed() {
        phase_ = sleeping;
        const int error = panel_.call(VIDIOC_DQEVENT, v4l2_event{});
        throw std::system_error(error, std::generic_category(), "DQEVENT ended with no event");
    }

    static bool is_brightness(s32 value) { return value >= -10 && value <= 90 && value % 5 == 0; }

    static constexpr char initial_format[] = "RGB888_1X24/64x48";

    const Rig& rig_;
    std::span<const CameraRoute> routes_;
    Scoreboard& score_;
    std::atomic<Phase>& phase_;
    std::mt19937 random_;
    SubdevNode sensor_ = open_sensor();
    SubdevNode panel_ = rig_.subdev("Panel", ACTIVE, camera_count);
    MediaNode media_ = rig_.media(below(camera_count));
    std::string format_ = initial_format;
    static inline const std::vector<u8> bars_ = small_bars();
};

}  // namespace

Words boards() {
    return Words(camera_count, small_board) + Words{control_board} + real_boards();
}

void run_client(const Rig& rig, std::span<const CameraRoute> routes, Scoreboard& score, size_t slot,
                u32 seed) {
    alarm(patience / 1s);
    for (SoakClient client(rig, routes, score, slot, seed); !score.finish; alarm(patience / 1s))
        score.calls += client.step();
}

}  // namespace subdevsim::test::soak
