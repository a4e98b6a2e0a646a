#include "drivers/base/guarded_mapping.hpp"

#include <sys/syscall.h>

#include "drivers/core/video/buffer_memory.hpp"
#include "drivers/pixels/image.hpp"
#include "tests/support/test.hpp"

namespace subdevsim::test {
namespace {

// The kernel's word for it, which no sanitizer intercepts.
bool is_readable(const u8* byte) {
    int ends[2];
    REQUIRE(pipe(ends) == 0);
    const UniqueFd reader(ends[0]), writer(ends[1]);
    return syscall(SYS_write, writer.get(), byte, 1) == 1;
}

}  // namespace

TEST_CASE("The byte after an image cannot be touched", "[guards]") {
    for (const Size size : {Size{1, 1}, Size{33, 7}, Size{1024, 1}, Size{1920, 1080}}) {
        for (int round = 0; round < 2; ++round) {  // the second has the memory of the first
            const Image image({}, size);
            const u8* end = image.data() + 4 * size.area();
            CHECK(is_readable(image.data()));
            CHECK(is_readable(end - 1));
            CHECK_FALSE(is_readable(end));
        }
    }
}

TEST_CASE("A buffer lies between pages that cannot be touched", "[guards]") {
    const auto before = BufferMemory::allocate(5000, {});
    const auto memory = BufferMemory::allocate(5000, {});
    const auto after = BufferMemory::allocate(5000, {});
    CHECK_FALSE(is_readable(memory->data() - 1));
    CHECK(is_readable(memory->data()));
    CHECK(is_readable(memory->data() + memory->mappable_size() - 1));
    CHECK_FALSE(is_readable(memory->data() + memory->mappable_size()));
}

}  // namespace subdevsim::test
