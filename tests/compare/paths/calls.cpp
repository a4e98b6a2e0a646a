// Makes seeded calls on random paths around /dev/video0, and prints what they answer. A node of
// the kernel's vivid and one of ours must give the same text.
#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <climits>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <random>
#include <string>

namespace {

class PathCalls {
public:
    explicit PathCalls(unsigned seed) : random_(seed) {}

    void step() {
        const std::string start = pick({".", "/dev", "/sys/class", "/sys/class/video4linux",
                                        "/sys/class/video4linux/video0", "to_device/device"});
        const int folder = open(start.c_str(), pick({O_RDONLY, O_PATH}) | O_DIRECTORY);
        std::string path =
            pick({"/dev/", "/dev/video0/", "/sys/class/video4linux/video0/", "", ""});
        for (int count = pick({1, 1, 1, 2, 2, 3}); count > 0; --count) {
            path +=
                pick({"video0", "video0", "video0", "video4linux", ".", "..", "..", "name", "dev",
                      "subsystem", "device", "video99", "to_dev", "to_node", "to_device", "loop"});
            path += count > 1 ? pick({"/", "/", "//"}) : pick({"", "", "", "/"});
        }
        std::cout << start << ' ' << path << ": " << call(folder, start, path) << '\n';
        close(folder);
    }

private:
    template <class T>
    T pick(std::initializer_list<T> choices) {
        return choices.begin()[random_() % choices.size()];
    }

    static std::string failure() { return strerrorname_np(errno); }

    // What it is, and which of the well-known files it is or shares a file system with.
    static std::string describe(const struct stat& status) {
        std::string text = "type " + std::to_string(status.st_mode >> 12);
        if (S_ISCHR(status.st_mode)) text += " major " + std::to_string(major(status.st_rdev));
        for (const char* known : {"/dev", "/dev/video0", "/sys/class", "/sys/class/video4linux",
                                  "/sys/class/video4linux/video0", "/sys/devices/platform"})
            if (struct stat other{}; stat(known, &other) == 0 && other.st_dev == status.st_dev)
                text += other.st_ino == status.st_ino ? " same" : " near";
        return text;
    }

    static std::string describe_opened(long result) {
        if (result < 0) return failure();
        const auto fd = static_cast<int>(result);
        struct stat status{};
        struct statfs system{};
        fstat(fd, &status);
        fstatfs(fd, &system);
        close(fd);
        return describe(status) + (system.f_type == 0x62656572 ? " sysfs" : "");
    }

    std::string call(int folder, const std::string& start, const std::string& relative) {
        const char* path = relative.c_str();
        const std::string whole = relative.starts_with('/') ? relative : start + '/' + relative;
        const int follow = pick({0, AT_SYMLINK_NOFOLLOW});
        struct stat status{};
        char text[PATH_MAX];
        switch (random_() % 9) {
        case 0:
            return "stat " +
                   (fstatat(folder, path, &status, follow) ? failure() : describe(status));
        case 1:
            return "raw stat " + (syscall(SYS_newfstatat, folder, path, &status, follow)
                                      ? failure()
                                      : describe(status));
        case 2: {
            const int flags = pick({O_RDONLY, O_PATH}) | pick({0, 0, O_DIRECTORY, O_NOFOLLOW});
            return "open " + std::to_string(flags) + ' ' +
                   describe_opened(openat(folder, path, flags));
        }
        case 3:
            return "access " +
                   (faccessat(folder, path, pick({F_OK, R_OK, X_OK}), 0) ? failure() : "");
        case 4:
            return "readlink " + (readlinkat(folder, path, text, sizeof text) < 0 ? failure() : "");
        case 5:
            return "realpath " + (!realpath(whole.c_str(), text) || lstat(text, &status)
                                      ? failure()
                                      : describe(status));
        case 6: {
            dirent** entries = nullptr;
            const auto is_known = [](const dirent* entry) -> int {
                return !strcmp(entry->d_name, "video0") || !strcmp(entry->d_name, "video4linux");
            };
            const int count = scandirat(folder, path, &entries, is_known, alphasort);
            std::string types = count < 0 ? failure() : "";
            for (int i = 0; i < count; free(entries[i++]))
                types += std::to_string(entries[i]->d_type);
            free(static_cast<void*>(entries));
            return "scandirat " + types;
        }
        case 7: {
            const auto stop = [](const char*, const struct stat*, int kind, FTW*) {
                return kind + 1;
            };
            const int kind = nftw(whole.c_str(), stop, 4, follow ? FTW_PHYS : 0);
            return "nftw " + (kind < 0 ? failure() : std::to_string(kind));
        }
        default: {
            const int home = open(".", O_PATH);
            const std::string answer =
                chdir(whole.c_str()) ? failure() : describe_opened(open("..", O_PATH));
            const bool is_home = fchdir(home) == 0;
            close(home);
            return "chdir " + (is_home ? answer : "lost");
        }
        }
    }

    std::mt19937 random_;
};

}  // namespace

int main(int argc, char** argv) try {
    namespace fs = std::filesystem;
    char folder[] = "/tmp/path-calls-XXXXXX";
    if (argc != 3 || !mkdtemp(folder)) {
        std::cerr << "usage: path_calls SEED STEPS\n";
        return 2;
    }
    fs::current_path(folder);
    fs::create_symlink("/dev", "to_dev");
    fs::create_symlink("to_dev/video0", "to_node");
    fs::create_symlink("/sys/class/video4linux/video0", "to_device");
    fs::create_symlink("loop", "loop");
    PathCalls calls(static_cast<unsigned>(std::stoul(argv[1])));
    for (int steps = std::stoi(argv[2]); steps > 0; --steps) calls.step();
    for (const char* link : {"to_dev", "to_node", "to_device", "loop"}) fs::remove(link);
    fs::remove(folder);
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
