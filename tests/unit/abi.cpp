#include <fstream>

#include "drivers/catalog/known_ioctls.hpp"
#include "tests/support/clients.hpp"

namespace subdevsim::test {

TEST_CASE("Our declarations agree with Linux 6.12's headers", "[uapi][clients]") {
    const Outcome compiler =
        execute({TEST_COMPILER, "-std=c++20", "-fsyntax-only", "-I", TEST_SOURCE_DIR, "-isystem",
                 suite_file(trixie, "root/usr/include"),
                 std::string(TEST_SOURCE_DIR) + "/tests/abi/linux_6_12.cc"});
    CAPTURE(compiler.err);
    CHECK(compiler.status == 0);
}

TEST_CASE("Every V4L2 and media ioctl of Linux 6.12 has a row", "[uapi][clients]") {
    size_t count = 0;
    for (const std::string header : {"videodev2.h", "v4l2-subdev.h", "media.h"}) {
        std::ifstream words(suite_file(trixie, "root/usr/include/linux/" + header));
        for (std::string word, name; words >> word;) {
            if (word != "#define" || !(words >> name)) continue;
            if (!name.starts_with("VIDIOC_") && name.find("_IOC_") == std::string::npos) continue;
            CAPTURE(name);
            CHECK(std::ranges::count(known_ioctls(), name, &IoctlRow::name) == 1);
            ++count;
        }
    }
    CHECK(count > 110);
}

TEST_CASE("The ioctl tables have one consistent row for each request", "[uapi]") {
    std::set<std::string_view> names;
    for (const IoctlRow& info : known_ioctls()) {
        CAPTURE(info.name);
        CHECK(names.insert(info.name).second);
        if (!info.array) continue;
        CHECK(info.array->pointer_offset + sizeof(u64) <= _IOC_SIZE(info.request));
        CHECK(info.array->count_offset + sizeof(u32) <= _IOC_SIZE(info.request));
    }
    for (const IoctlTable* table : known_ioctl_tables())
        for (const IoctlRow& row : table->rows()) CHECK(table->find(row.request) == &row);
    CHECK(std::string(find_known_ioctl(0xc0405627)->name) == "VIDIOC_SUBDEV_S_ROUTING");
    CHECK(find_known_ioctl(_IO('V', 250)) == nullptr);
}

}  // namespace subdevsim::test
