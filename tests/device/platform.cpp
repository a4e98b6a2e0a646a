// What a board adds to the machine beside its nodes: dma-heaps, and I2C chips in sysfs.
#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <sys/mman.h>

#include "tests/support/clients.hpp"
#include "tests/support/model_board.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

std::string board_with_heaps() {
    return std::string(small_board) + "device: {dma_heaps: [\"linux,cma\", system]}\n";
}

fs::path sysfs_device_of(const std::string& node) {
    return "/sys/class/video4linux" / fs::path(node).filename() / "device";
}

}  // namespace

TEST_CASE("A board's dma-heaps hand out dma-bufs", "[heaps][preload]") {
    const Rig rig(Words{board_with_heaps(), board_with_heaps()});
    std::set<std::string> names;
    for (const auto& entry : fs::directory_iterator("/dev/dma_heap"))
        names.insert(entry.path().filename());
    CHECK(names == std::set<std::string>{"linux,cma", "system"});
    CHECK(fs::is_character_file("/dev/dma_heap/system"));

    const OpenNode heap("/dev/dma_heap/linux,cma", O_RDONLY);
    const auto allocate = [&](u32 flags) {
        const auto got = heap.ask(DMA_HEAP_IOCTL_ALLOC, dma_heap_allocation_data{5, 0, flags});
        return OpenNode(UniqueFd(static_cast<int>(got.fd)));
    };
    const size_t page = whole_pages(1);
    const OpenNode buffer = allocate(O_RDWR | O_CLOEXEC);
    CHECK(lseek(buffer.fd(), 0, SEEK_END) == static_cast<off_t>(page));
    CHECK(fcntl(buffer.fd(), F_GETFD) == FD_CLOEXEC);
    CHECK(buffer.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_RW}) == 0);
    for (const u32 request : {u32{DMA_BUF_SET_NAME_A}, u32{DMA_BUF_SET_NAME_B}}) {
        CHECK(buffer.call_at(request, std::string(31, 'x').c_str()) == 0);
        CHECK(buffer.call_at(request, std::string(32, 'x').c_str()) == EINVAL);
        CHECK(buffer.call_at(request, nullptr) == EFAULT);
    }
    const OpenNode read_only = allocate(O_RDONLY);
    CHECK(fcntl(read_only.fd(), F_GETFD) == 0);
    CHECK(mmap(nullptr, page, PROT_WRITE, MAP_SHARED, read_only.fd(), 0) == MAP_FAILED);

    using Request = dma_heap_allocation_data;
    for (const Request& bad : {Request{0}, Request{~0ULL}, Request{page, 3},
                               Request{page, 0, O_NONBLOCK}, Request{page, 0, O_RDWR, 1}})
        CHECK(heap.call(DMA_HEAP_IOCTL_ALLOC, Request(bad)) == EINVAL);
    CHECK(heap.call(DMA_HEAP_IOCTL_ALLOC, Request{1ULL << 50}) == ENOMEM);
    CHECK(heap.call_at(DMA_HEAP_IOCTL_ALLOC, nullptr) == EFAULT);
    CHECK(heap.call(_IOWR('H', 1, Request), Request{page}) == EINVAL);
}

TEST_CASE("A capture node fills a heap's buffer", "[heaps][preload]") {
    const Rig rig(Words{board_with_heaps()}, free_clock);
    const std::vector<u8> bars = small_bars();
    const auto got =
        OpenNode("/dev/dma_heap/system")
            .ask(DMA_HEAP_IOCTL_ALLOC, dma_heap_allocation_data{bars.size(), 0, O_RDWR});
    const UniqueFd memory(static_cast<int>(got.fd));
    const VideoNode capture(rig.path("Capture"));
    capture.ask(VIDIOC_REQBUFS, v4l2_requestbuffers{1, capture.type(), DMABUF});
    v4l2_buffer buffer{.type = capture.type(), .memory = DMABUF};
    buffer.m.fd = memory.get();
    capture.ask(VIDIOC_QBUF, buffer);
    REQUIRE(capture.stream_on() == 0);
    capture.ask(VIDIOC_DQBUF, buffer);
    std::vector<u8> bytes(bars.size());
    REQUIRE(pread(memory.get(), bytes.data(), bytes.size(), 0) == std::ssize(bytes));
    CHECK(bytes == bars);
}

TEST_CASE("A board without heaps adds none", "[heaps][preload]") {
    const Rig rig(small_board);
    CHECK_FALSE(fs::exists(rig.socket() + ".d/dev/dma_heap"));
    CHECK(fs::exists(rig.socket() + ".d/dev/udmabuf"));
}

TEST_CASE("A sensor on an I2C bus is a device of its own in sysfs", "[models][preload]") {
    const Rig rig(Words{model_board("imx708", "i2c_bus: 10, i2c_node: /base/soc/i2c@1"),
                        model_board("imx219", R"(firmware_node: '\_SB_.CAM0')")});
    // Both documents have one name, so they go and come together.
    rig.tell({"unplug", "module"});
    CHECK_FALSE(fs::exists(rig.media_path(0)));
    CHECK_FALSE(fs::exists(rig.media_path(1)));
    rig.tell({"plug", "module"});

    const fs::path device = sysfs_device_of(rig.path("Sensor"));
    CHECK(fs::canonical(device) == "/sys/devices/platform/module.0/i2c-10/10-001a");
    CHECK(fs::canonical(device / "of_node") == "/sys/firmware/devicetree/base/soc/i2c@1/imx708@1a");
    CHECK(fs::canonical(sysfs_device_of(rig.path("dw9807 10-000c")) / "of_node").filename() ==
          "dw9807@c");
    CHECK(read_file(sysfs_device_of(rig.path("Sensor", 1)) / "firmware_node/path") ==
          "\\_SB_.CAM0\n");
}

}  // namespace subdevsim::test
