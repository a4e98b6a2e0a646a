// Many clients at once, some of them killed. `tools/dev soak` makes it long.
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "tests/device/soak_client.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test::soak {
namespace {

constexpr u64 calls_between_kills = 500;
constexpr u64 calls_between_scenes = 1000;

u64 number_from_environment(const char* name, u64 otherwise) {
    const char* text = getenv(name);
    return text ? std::stoull(text) : otherwise;
}

struct Footprint {
    size_t descriptors = 0;
    size_t shared_mappings = 0;
    size_t private_kib = 0;

    explicit Footprint(pid_t process) {
        const fs::path folder = fmt::format("/proc/{}", process);
        descriptors = names_in(folder / "fd").size();
        for (const std::string& line : lines_of(read_file(folder / "maps")))
            shared_mappings += line.at(line.find(' ') + 4) == 's';
        for (const std::string& line : lines_of(read_file(folder / "status")))
            if (line.starts_with("RssAnon:")) private_kib = std::stoul(line.substr(8));
    }

    std::string text() const {
        return fmt::format("{} descriptors, {} shared mappings, {} KiB", descriptors,
                           shared_mappings, private_kib);
    }
};

// Keeps a client in every slot, by replacing those that it kills.
class Crowd {
public:
    Crowd(const Rig& rig, u32 seed)
        : rig_(rig), routes_(set_up_real_cameras(rig, camera_count + 1)), random_(seed) {}
    Crowd(const Crowd&) = delete;
    Crowd& operator=(const Crowd&) = delete;
    ~Crowd() {
        for (const pid_t client : clients_)
            if (client && kill(client, SIGKILL) == 0) waitpid(client, nullptr, 0);
        munmap(&score_, sizeof score_);
    }

    void run(u64 calls) {
        for (size_t slot = 0; slot < client_count; ++slot) start(slot);
        // A short run goes on until clients have died in every phase, and used every real camera.
        const auto is_done = [&] {
            const bool is_complete = std::ranges::min(kills_) > 0 && fewest_real_frames() > 0;
            return score_.calls >= (is_complete ? calls : 20 * calls);
        };
        for (u64 turn = 0, next_scene = 0; !is_done(); std::this_thread::sleep_for(5ms)) {
            tend();
            if (score_.calls >= next_scene) {
                next_scene = score_.calls + calls_between_scenes;
                show_next_scene(rig_, score_.scenes);
            }
            for (const u64 due = score_.calls / calls_between_kills; turn < due; ++turn)
                kill_one(turn % 2 ? calling : streaming);
        }
        score_.finish = true;
        REQUIRE(eventually([&] {
            tend();
            return std::ranges::max(clients_) == 0;
        }));
        CHECK(std::ranges::min(kills_) > 0);
        CHECK(score_.frames > 0);
        CHECK(fewest_real_frames() > 0);
    }

    // The real cameras all stream at once, and have to follow a change of scene.
    void check_every_camera() {
        for (size_t camera = 0; camera < camera_count; ++camera)
            CHECK(VideoNode(rig_.path("Capture", camera)).capture().bytes == small_bars());
        std::list<CameraStream> streams;
        for (const CameraRoute& route : routes_) {
            CAPTURE(route.board);
            REQUIRE(streams.emplace_back(route, score_.scenes).start());
            CHECK(streams.back().take_frame() == score_.scenes.in_force);
        }
        show_next_scene(rig_, score_.scenes);
        // It throws if a buffer that is queued from now on shows the old scene.
        for (CameraStream& stream : streams)
            while (stream.take_frame() != score_.scenes.in_force) continue;
    }

    std::string text() const {
        std::string text = fmt::format(
            "{} calls, {} scenes; killed {} calling, {} streaming, {} sleeping\n  frames: {} small",
            score_.calls.load(), score_.scenes.in_force.load(), kills_[calling], kills_[streaming],
            kills_[sleeping], score_.frames.load());
        for (size_t i = 0; i < routes_.size(); ++i)
            text += fmt::format(", {} {}", score_.real_frames[i].load(), routes_[i].board);
        return text;
    }

private:
    static Scoreboard& shared_scoreboard() {
        void* memory = mmap(nullptr, sizeof(Scoreboard), PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        REQUIRE(memory != MAP_FAILED);
        return *new (memory) Scoreboard{};
    }

    u64 fewest_real_frames() const {
        return *std::ranges::min_element(score_.real_frames, {},
                                         [](const auto& count) { return count.load(); });
    }

    void start(size_t slot) {
        score_.phases[slot] = calling;
        const u32 seed = random_();
        clients_[slot] = checked(fork(), "fork");
        if (clients_[slot] != 0) return;
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        try {
            run_client(rig_, routes_, score_, slot, seed);
            _exit(0);
        } catch (const std::exception& error) {
            fmt::print(stderr, "the client with seed {}: {}\n", seed, error.what());
            _exit(1);
        }
    }

    // Collects the clients that have ended, and kills those that wait for it.
    void tend() {
        for (size_t slot = 0; slot < client_count; ++slot) {
            int status = 0;
            if (clients_[slot] == 0) continue;
            if (waitpid(clients_[slot], &status, WNOHANG) > 0)
                on_ended(slot, status);
            else if (score_.phases[slot] == sleeping)
                kill(clients_[slot], SIGKILL);
        }
    }

    void kill_one(Phase phase) {
        for (size_t i = 0, first = random_(); i < client_count; ++i) {
            const size_t slot = (first + i) % client_count;
            if (score_.phases[slot] != phase) continue;
            kill(clients_[slot], SIGKILL);
            return;
        }
    }

    void on_ended(size_t slot, int status) {
        clients_[slot] = 0;
        if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) FAIL("a call hung");
        if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
            ++kills_[score_.phases[slot]];
        else
            REQUIRE(status == 0);
        if (!score_.finish) start(slot);
    }

    const Rig& rig_;
    std::vector<CameraRoute> routes_;
    std::mt19937 random_;
    Scoreboard& score_ = shared_scoreboard();
    std::array<pid_t, client_count> clients_{};
    std::array<u64, phase_count> kills_{};
};

}  // namespace

TEST_CASE("Clients that are killed at any moment disturb nobody, and leave nothing", "[soak]") {
    const u64 calls = number_from_environment("SUBDEVSIM_SOAK_CALLS", on_cuse() ? 3000 : 20000);
    const u32 seed = number_from_environment("SUBDEVSIM_SOAK_SEED", 1);
    CAPTURE(seed);
    Rig rig(boards());
    const pid_t daemon = rig.daemon().pid();
    Crowd crowd(rig, seed);

    // This starts what the daemon starts only on demand. Closing is not synchronous.
    crowd.check_every_camera();
    std::this_thread::sleep_for(300ms);
    const Footprint before(daemon);

    crowd.run(calls);

    // The allocator keeps some of what is freed, and a sanitizer's keeps far more.
    constexpr size_t slack_kib = 2048;
    const bool returned = eventually([&] {
        const Footprint now(daemon);
        return now.descriptors <= before.descriptors &&
               now.shared_mappings <= before.shared_mappings &&
               (daemon_is_instrumented || now.private_kib <= before.private_kib + slack_kib);
    });
    fmt::print("soak: {}\n  before: {}\n  after:  {}\n", crowd.text(), before.text(),
               Footprint(daemon).text());
    CHECK(returned);
    crowd.check_every_camera();
}

}  // namespace subdevsim::test::soak
