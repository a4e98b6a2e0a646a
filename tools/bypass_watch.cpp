#include "tools/bypass_watch.hpp"

#include <fmt/format.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <random>

#include "drivers/base/text.hpp"
#include "tools/sysroot/bypass_note.hpp"

namespace subdevsim {
namespace {

using preload::Obstacle;

constexpr size_t most_doubtful_programs = 32;

struct ObstacleText {
    Obstacle obstacle;
    const char* cause;
    const char* remedy;
    bool syscalls_help;
};

constexpr ObstacleText obstacle_texts[] = {
    {Obstacle::static_program, "it is a static program", "link it dynamically", true},
    {Obstacle::go_program, "it is a Go program",
     "use `subdevsim serve`, and a build for this machine", true},
    {Obstacle::musl_program, "it is linked with musl", "link it with glibc", true},
    {Obstacle::privileged_program, "it is setuid, setgid or has capabilities",
     "use `subdevsim serve`", false},
    {Obstacle::arm64_program, "it is an arm64 program", "use `run --sysroot DIR`", false},
    {Obstacle::foreign_program, "it is a 32-bit program, or for another architecture",
     "build it for this machine, or for arm64 and use `run --sysroot DIR`", false},
    {Obstacle::environment, "its environment has lost LD_PRELOAD or SUBDEVSIM_SOCKET",
     "hand them on", true},
    {Obstacle::other_user, "its user may not use the daemon's socket",
     "start `run` as that user, or use `subdevsim serve --group NAME`", false},
    {Obstacle::hidden_socket, "the daemon's socket is not in its file system",
     "bind the folder of $SUBDEVSIM_SOCKET there", false}};

bool file_mentions_camera(const std::string& path) {
    constexpr off_t step = 1 << 20;
    constexpr off_t overlap = 32;
    constexpr off_t most_bytes = 256 * step;
    const UniqueFd file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    std::vector<char> part(step + overlap);
    for (off_t offset = 0; offset < most_bytes; offset += step) {
        const ssize_t size = pread(file.get(), part.data(), part.size(), offset);
        if (size <= 0) break;
        for (const char* word : preload::camera_words)
            if (memmem(part.data(), static_cast<size_t>(size), word, strlen(word))) return true;
    }
    return false;
}

}  // namespace

// Where a sandbox refuses the socket, the command runs unwatched.
BypassWatch::BypassWatch(EventLoop& loop, bool can_intercept_syscalls)
    : loop_(loop),
      can_intercept_syscalls_(can_intercept_syscalls),
      socket_(socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
    std::random_device random;
    secret_ = fmt::format("{:08x}{:08x}", random(), random());
    const std::string name = fmt::format("subdevsim-{:08x}", random());
    sockaddr_un address{AF_UNIX, {}};
    name.copy(address.sun_path + 1, name.size());
    const auto size = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + 1 + name.size());
    if (bind(socket_.get(), reinterpret_cast<sockaddr*>(&address), size) != 0) return;
    address_ = name;
    watch_ = loop.watch(socket_.get(), EPOLLIN, [this](u32) { receive_notes(); });
}

void BypassWatch::enlist_process(const std::string& library) const {
    setenv(preload::watcher_variable, address_.empty() ? "" : (address_ + ':' + secret_).c_str(),
           1);
    preload::remember_watcher(library.c_str());
}

void BypassWatch::receive_notes() {
    constexpr int most_at_once = 1024;  // more than the socket holds
    preload::BypassNote note{};
    for (int i = 0; i < most_at_once; ++i) {
        const ssize_t size = recv(socket_.get(), &note, sizeof note, 0);
        if (size < 0) return;
        if (size != sizeof note || field_text(note.secret) != secret_) continue;
        Bypass bypass{note.obstacle, field_text(note.program)};
        if (note.is_given_camera) tell(bypass);
        std::erase(doubtful_, bypass);
        if (doubtful_.size() == most_doubtful_programs) doubtful_.erase(doubtful_.begin());
        doubtful_.push_back(std::move(bypass));
    }
}

// Files are searched only now, as that would hold up the frames.
void BypassWatch::command_ended(bool has_failed) {
    receive_notes();
    for (const Bypass& bypass : doubtful_)
        if (!told_.contains(bypass.obstacle) && file_mentions_camera(bypass.program)) tell(bypass);
    if (has_failed && told_.empty() && !doubtful_.empty()) tell(doubtful_.back());
}

void BypassWatch::tell(const Bypass& bypass) {
    const auto* text = std::ranges::find(obstacle_texts, bypass.obstacle, &ObstacleText::obstacle);
    if (text == std::end(obstacle_texts) || !told_.insert(bypass.obstacle).second) return;
    loop_.log(fmt::format(
        "{} cannot see the simulated devices, as {}; {}", quote(bypass.program), text->cause,
        text->syscalls_help && can_intercept_syscalls_ ? "use `run --intercept syscalls`"
                                                       : text->remedy));
}

}  // namespace subdevsim
