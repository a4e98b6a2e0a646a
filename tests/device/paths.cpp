// Paths and folders: every way to a node finds it, and the rest of the machine stays as it is.
#include <dirent.h>
#include <linux/magic.h>
#include <linux/openat2.h>
#include <spawn.h>
#include <sys/inotify.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <set>

#include "tests/support/rig.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

int errno_of_path_call(long result) {
    return result < 0 ? errno : 0;
}

std::pair<dev_t, ino_t> file_identity(const std::string& path, int folder = AT_FDCWD) {
    struct stat status{};
    INFO(path);
    REQUIRE(fstatat(folder, path.c_str(), &status, AT_EMPTY_PATH) == 0);
    return {status.st_dev, status.st_ino};
}

// The queued events of a watch, as `+video0` and `-video0`.
Words entry_events(int inotify, int watch) {
    Words events;
    alignas(inotify_event) char bytes[4096];
    for (ssize_t size = 0; (size = read(inotify, bytes, sizeof bytes)) > 0;)
        for (ssize_t at = 0; at < size;) {
            const auto* event = reinterpret_cast<const inotify_event*>(bytes + at);
            at += static_cast<ssize_t>(sizeof *event + event->len);
            CHECK(event->wd == watch);
            if (event->mask & IN_IGNORED)
                events.emplace_back("ended");
            else
                events.push_back((event->mask & IN_CREATE ? "+" : "-") + std::string(event->name));
        }
    std::ranges::sort(events);
    return events;
}

}  // namespace

TEST_CASE("find lists what it lists outside, and our entries", "[paths][preload]") {
    // Other programs' files come and go in some folders.
    const std::string script =
        "find /sys /dev /run '(' -path '/dev/shm/*' -o -path '/dev/pts/*' -o -path '/sys/fs/*' "
        "-o -path '/run/*' "
        "! -path '/run/udev*' ')' -prune -o -print; echo status $?";
    const Launch outside{{"LD_PRELOAD", "SUBDEVSIM_SOCKET"}};
    const Words before = lines_of(execute({"sh", "-c", script}, outside).out);
    for (const std::string& board : builtin_board_names()) {
        CAPTURE(board);
        const Rig rig(board);
        const Words lines = lines_of(execute({"sh", "-c", script}).out);
        std::multiset<std::string> inside(lines.begin(), lines.end());
        Words lost;
        for (const std::string& line : before) {
            const bool is_camera = line.find("video") != line.npos ||
                                   line.find("media") != line.npos ||
                                   line.find("v4l") != line.npos || line.find("81:") != line.npos;
            if (inside.erase(line) != 1 && !is_camera) lost.push_back(line);
        }
        CAPTURE(lost);
        CHECK(lost.empty());
        for (const auto& node : rig.nodes()) CHECK(std::ranges::count(lines, node.path) == 1);
        for (const std::string& added : inside) {
            CAPTURE(added);
            CHECK(UniqueFd(open(added.c_str(), O_RDONLY | O_CLOEXEC)));
        }
    }
}

TEST_CASE("Our entries are on the file system around them", "[paths][preload]") {
    const Rig rig("webcam");
    const std::string device = "/sys/class/video4linux/video0";
    CHECK(file_identity("/dev/video0").first == file_identity("/dev").first);
    CHECK(file_identity(device + "/name").first == file_identity("/sys").first);
    for (const std::string& path : Words{"/dev/video0", device, device + "/name"})
        for (const int flags : {O_RDONLY, O_PATH})
            CHECK(file_identity("", UniqueFd(open(path.c_str(), flags)).get()) ==
                  file_identity(path));
    struct statfs system{};
    CHECK(fstatfs(UniqueFd(open(device.c_str(), O_RDONLY)).get(), &system) == 0);
    CHECK(system.f_type == SYSFS_MAGIC);
    CHECK_THAT(execute({"find", "/sys/devices", "-xdev", "-name", "index"}).out,
               Has("video0/index"));
    CHECK_THAT(execute({"du", "-ax", "/sys/class"}).out, Has(device));
}

TEST_CASE("The tree's own path leads nowhere else", "[paths][preload]") {
    const Rig rig("webcam");
    const Words find = {"find", rig.socket() + ".d", "-printf", "%p %D %i %y\n"};
    const std::string listing = output_of(find);
    CHECK(listing == output_of(find, {{"LD_PRELOAD"}}));
    CHECK_THAT(listing, !Has("/dev/null"));
    for (const std::string folder : {"/dev", "/sys/class"})
        for (const std::string& name : names_in(rig.socket() + ".d" + folder)) {
            const std::string plain = rig.socket() + ".d" + folder;
            const UniqueFd below(open((fs::path(plain) / name).c_str(), O_RDONLY | O_DIRECTORY));
            if (below) CHECK(file_identity("..", below.get()) == file_identity(plain));
        }
}

TEST_CASE("Paths reach a node through links and ..", "[paths][preload]") {
    const Rig rig("webcam");
    const TempFolder folder;
    fs::create_symlink("/dev", folder / "devices");
    fs::create_symlink("devices/v4l/..", folder / "again");
    fs::create_symlink("again/video0", folder / "camera");
    fs::create_symlink("/sys/class/video4linux", folder / "class");
    const auto node = file_identity("/dev/video0");
    for (const std::string& path : {folder / "devices/video0", folder / "again/video0",
                                    folder / "camera", folder / "class/../../../dev/video0",
                                    folder / "class/video0/subsystem/../../../dev/video0"}) {
        CHECK(file_identity(path) == node);
        CHECK(fs::canonical(path) == "/dev/video0");
        CHECK(file_identity("", UniqueFd(open(path.c_str(), O_RDWR)).get()) == node);
    }
    CHECK(file_identity("/dev/v4l/by-id/../../null") == file_identity("/dev/null"));
    CHECK(file_identity("..", UniqueFd(open("/dev/v4l", O_RDONLY)).get()) == file_identity("/dev"));
    CHECK(errno_of_path_call(access("/dev/video0/../null", F_OK)) == ENOTDIR);
    CHECK(errno_of_path_call(access("/dev/absent/../video0", F_OK)) == ENOENT);

    struct stat status{};
    CHECK(syscall(SYS_newfstatat, AT_FDCWD, "/dev/video0", &status, 0) == 0);
    CHECK(S_ISCHR(status.st_mode));
    const open_how how{O_RDWR, 0, RESOLVE_NO_MAGICLINKS};
    const UniqueFd opened(
        static_cast<int>(syscall(SYS_openat2, AT_FDCWD, "/dev/video0", &how, sizeof how)));
    CHECK(file_identity("", opened.get()) == node);
}

TEST_CASE("A folder's position lives in its open file", "[paths]") {
    const Rig rig("webcam");
    const UniqueFd folder(open("/dev", O_RDONLY | O_DIRECTORY));
    Words names;
    alignas(dirent64) char bytes[96];
    for (ssize_t size = 0; (size = getdents64(UniqueFd(dup(folder.get())).get(), bytes, 96)) > 0;)
        for (ssize_t at = 0; at < size;) {
            const auto* entry = reinterpret_cast<const dirent64*>(bytes + at);
            at += entry->d_reclen;
            if (entry->d_name[0] != '.') names.emplace_back(entry->d_name);
            if (entry->d_name != std::string_view("video0")) continue;
            CHECK(entry->d_type == DT_CHR);
            CHECK(entry->d_ino == file_identity("/dev/video0").second);
        }
    std::ranges::sort(names);
    Words expected = names_in("/dev");
    std::erase_if(expected, [](const std::string& name) { return name[0] == '.'; });
    CHECK(names == expected);
    CHECK(std::ranges::count(names, "video0") == 1);

    DIR* stream = opendir("/dev");
    std::vector<std::pair<long, std::string>> places;
    for (long place = telldir(stream); const dirent* entry = readdir(stream);
         place = telldir(stream))
        places.emplace_back(place, entry->d_name);
    std::ranges::reverse(places);
    for (const auto& [place, name] : places) {
        seekdir(stream, place);
        CHECK(readdir(stream)->d_name == name);
    }
    closedir(stream);
}

TEST_CASE("A client cannot change our entries", "[paths][library]") {
    const Rig rig("webcam");
    const UniqueFd device(open("/sys/class/video4linux/video0", O_RDONLY));
    CHECK(errno_of_path_call(unlink("/dev/video0")) == EACCES);
    CHECK(errno_of_path_call(unlinkat(device.get(), "name", 0)) == EACCES);
    CHECK(errno_of_path_call(unlinkat(device.get(), "absent", 0)) == ENOENT);
    CHECK(errno_of_path_call(mkdirat(device.get(), "new", 0755)) == EACCES);
    CHECK(errno_of_path_call(openat(device.get(), "name", O_WRONLY)) == EACCES);
    CHECK(errno_of_path_call(mkdir("/dev/v4l", 0755)) == EEXIST);
    CHECK(errno_of_path_call(rename("/dev/video0", "/dev/video1")) == EACCES);
    CHECK(errno_of_path_call(chmod("/dev/video0", 0600)) == EPERM);
    CHECK(errno_of_path_call(truncate("/dev/video0", 0)) == EINVAL);
    CHECK(errno_of_path_call(utimensat(AT_FDCWD, "/dev/video0", nullptr, 0)) == 0);
    CHECK(file_identity("", UniqueFd(creat("/dev/video0", 0600)).get()) ==
          file_identity("/dev/video0"));
}

TEST_CASE("posix_spawn opens a node for its child", "[paths]") {
    const Rig rig("webcam");
    const size_t descriptors = names_in("/proc/self/fd").size();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    REQUIRE(posix_spawn_file_actions_addopen(&actions, 0, "/dev/video0", O_RDWR, 0) == 0);
    const char* words[] = {"sh", "-c", "test $(stat -c %t -) = 51", nullptr};
    pid_t child = 0;
    REQUIRE(posix_spawn(&child, "/bin/sh", &actions, nullptr, const_cast<char**>(words), environ) ==
            0);
    posix_spawn_file_actions_destroy(&actions);
    int status = -1;
    waitpid(child, &status, 0);
    CHECK(status == 0);
    // The library may keep a channel to the daemon.
    CHECK(names_in("/proc/self/fd").size() <= descriptors + 1);
}

TEST_CASE("inotify tells of hot-plug", "[paths][hotplug][preload]") {
    Rig rig("webcam");
    const UniqueFd devices(inotify_init1(IN_NONBLOCK));
    const UniqueFd links(inotify_init1(IN_NONBLOCK));
    const int watch = inotify_add_watch(devices.get(), "/dev", IN_CREATE | IN_DELETE);
    const int by_id = inotify_add_watch(links.get(), "/dev/v4l/by-id", IN_CREATE | IN_DELETE);
    const std::string link = names_in("/dev/v4l/by-id").at(0);
    CHECK(inotify_add_watch(devices.get(), "/dev/v4l/..", IN_CREATE | IN_DELETE) == watch);

    rig.tell({"unplug"});
    CHECK(entry_events(devices.get(), watch) == Words{"-media0", "-video0"});
    rig.tell({"plug"});
    CHECK(entry_events(UniqueFd(dup(devices.get())).get(), watch) == Words{"+media0", "+video0"});
    CHECK(entry_events(links.get(), by_id) == Words{'+' + link, '-' + link});

    CHECK(inotify_rm_watch(devices.get(), watch) == 0);
    rig.tell({"unplug"});
    CHECK(entry_events(devices.get(), watch) == Words{"ended"});

    const int once = inotify_add_watch(devices.get(), "/dev", IN_CREATE | IN_ONESHOT);
    rig.tell({"plug"});
    CHECK(entry_events(devices.get(), once).size() == 2);
    rig.stop();
    CHECK(entry_events(devices.get(), once).empty());
}

}  // namespace subdevsim::test
