// ftw and fts. A root that passes through the tree gets the library's walk, and any other libc's,
// so the two can be compared on one folder.
#include <fts.h>
#include <ftw.h>

#include <random>

#include "tests/support/rig.hpp"

namespace subdevsim::test {

namespace {

const std::string detour = "/dev/v4l/../..";

struct WalkedFolder : TempFolder {
    WalkedFolder() {
        for (const char* folder : {"a/b/c", "a/empty", "d/e"})
            fs::create_directories(path() / folder);
        for (const char* file : {"a/1", "a/2", "a/b/3", "d/e/4", "5"}) write(file, "");
        fs::create_symlink("..", path() / "a/b/up");
        fs::create_symlink("../d", path() / "a/aside");
        fs::create_symlink("absent", path() / "dangling");
    }
};

std::string without_detour(const std::string& path) {
    return path.starts_with(detour) ? path.substr(detour.size()) : path;
}

// The seed chooses the answers of the visitor.
Words nftw_visits(const std::string& root, int flags, unsigned seed) {
    static Words visits;
    static std::mt19937 random;
    static int options;
    random.seed(seed);
    options = flags;
    const auto visit = [](const char* path, const struct stat*, int kind, FTW* place) -> int {
        visits.push_back(fmt::format("{} {} {} {} in {}", without_detour(path), path + place->base,
                                     kind, place->level, fs::current_path().string()));
        if (!(options & FTW_ACTIONRETVAL) || random() % 6 != 0) return 0;
        return kind == FTW_D && random() % 2 ? FTW_SKIP_SUBTREE : FTW_SKIP_SIBLINGS;
    };
    const int result = nftw(root.c_str(), visit, 8, flags);
    return std::exchange(visits, {}) + Words{std::to_string(result)};
}

Words fts_visits(std::string root, int options, unsigned seed) {
    char* roots[] = {root.data(), nullptr};
    FTS* walk = fts_open(roots, options, [](const FTSENT** one, const FTSENT** other) {
        return strcmp((*one)->fts_name, (*other)->fts_name);
    });
    REQUIRE(walk);
    std::mt19937 random(seed);
    Words visits;
    while (FTSENT* entry = fts_read(walk)) {
        visits.push_back(fmt::format("{} {} {} {}", without_detour(entry->fts_path),
                                     +entry->fts_name, entry->fts_info, entry->fts_level));
        const auto choice = seed == 0 ? 0 : random() % 12;
        if (choice == 1) fts_set(walk, entry, FTS_SKIP);
        if (choice == 2) fts_set(walk, entry, FTS_FOLLOW);
        if (choice == 3 && entry->fts_info == FTS_F) fts_set(walk, entry, FTS_AGAIN);
        for (FTSENT* child = choice == 4 ? fts_children(walk, 0) : nullptr; child;
             child = child->fts_link)
            visits.emplace_back(child->fts_name);
    }
    CHECK(fts_close(walk) == 0);
    return visits;
}

}  // namespace

TEST_CASE("nftw and fts find the nodes", "[paths][preload]") {
    const Rig rig("webcam");
    const auto count_of = [](const Words& visits, const std::string& start) {
        return std::ranges::count_if(visits,
                                     [&](const auto& text) { return text.starts_with(start); });
    };
    CHECK(count_of(nftw_visits("/dev", FTW_PHYS | FTW_MOUNT, 0), "/dev/video0 video0 0 1") == 1);
    CHECK(count_of(fts_visits("/dev", FTS_PHYSICAL | FTS_XDEV, 0), "/dev/video0 video0 3 1") == 1);
    CHECK(count_of(fts_visits("/sys/class/video4linux/video0/", FTS_PHYSICAL, 0),
                   "/sys/class/video4linux/video0/name name 8 1") == 1);
}

TEST_CASE("Our nftw and fts walk as libc's do", "[paths][library]") {
    const Rig rig("webcam");
    const WalkedFolder folder;
    const std::string root = folder.path();
    for (int flags = 0; flags < 2 * FTW_ACTIONRETVAL; ++flags)
        for (unsigned seed = 0; seed < 4; ++seed) {
            CAPTURE(flags, seed);
            REQUIRE(nftw_visits(detour + root, flags, seed) == nftw_visits(root, flags, seed));
        }
    for (const int kind : {FTS_PHYSICAL, FTS_LOGICAL})
        for (const int more : {0, FTS_NOCHDIR, FTS_NOSTAT, FTS_SEEDOT, FTS_XDEV | FTS_COMFOLLOW})
            for (unsigned seed = 0; seed < 8; ++seed) {
                CAPTURE(kind, more, seed);
                REQUIRE(fts_visits(detour + root, kind | more, seed) ==
                        fts_visits(root, kind | more, seed));
            }
}

}  // namespace subdevsim::test
