// What processes and devices share: locks, dma-bufs, and one daemon through both front ends.
#include <linux/dma-buf.h>
#include <linux/udmabuf.h>
#include <sys/file.h>
#include <sys/mman.h>

#include "tests/support/clients.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

TEST_CASE("lockf and flock on a node exclude other processes", "[sharing]") {
    const Rig rig(small_board);
    const auto others_can_lockf = [](const std::string& path) {
        return succeeds_in_fork([&] { return lockf(OpenNode(path).fd(), F_TLOCK, 0) == 0; });
    };
    const auto can_flock = [](const std::string& path, int kind) {
        return flock(OpenNode(path).fd(), kind | LOCK_NB) == 0;
    };
    for (const std::string& path : {rig.media_path(), rig.path("Capture")}) {
        CAPTURE(path);
        std::optional<OpenNode> node(path);
        REQUIRE(lockf(node->fd(), F_TLOCK, 0) == 0);
        CHECK_FALSE(others_can_lockf(path));
        CHECK(others_can_lockf(rig.path("Sensor")));
        REQUIRE(lockf(node->fd(), F_ULOCK, 0) == 0);
        CHECK(others_can_lockf(path));
        REQUIRE(lockf(node->fd(), F_TLOCK, 0) == 0);  // that child's lock died with it
        node.emplace(path);
        CHECK(others_can_lockf(path));

        REQUIRE(flock(node->fd(), LOCK_SH) == 0);
        CHECK_FALSE(can_flock(path, LOCK_EX));
        CHECK(can_flock(path, LOCK_SH));
        node.reset();
        CHECK(eventually([&] { return can_flock(path, LOCK_EX); }));
    }
}

TEST_CASE("/dev/udmabuf and DMA_BUF_IOCTL_SYNC check their arguments", "[sharing]") {
    const Rig rig(small_board);
    const OpenNode device("/dev/udmabuf");
    const size_t page = whole_pages(1);
    const auto create = [&](const UniqueFd& memfd, u64 offset, u64 size) {
        return device.call(UDMABUF_CREATE,
                           udmabuf_create{static_cast<u32>(memfd.get()), 0, offset, size});
    };
    const UniqueFd sealed = make_memfd(2 * page, F_SEAL_SHRINK);
    CHECK(create(sealed, 0, page + 1) == EINVAL);
    CHECK(create(sealed, 0, 3 * page) == EINVAL);
    CHECK(create(make_memfd(page, 0), 0, page) == EINVAL);
    CHECK(create(make_memfd(page, F_SEAL_SHRINK | F_SEAL_WRITE), 0, page) == EINVAL);
    CHECK(device.call_at(UDMABUF_CREATE, nullptr) == EFAULT);
    if (!on_cuse()) CHECK(create(sealed, page, page) == EINVAL);  // our documented limit

    const OpenNode buffer(make_dma_buf(page));
    CHECK(lseek(buffer.fd(), 0, SEEK_END) == static_cast<off_t>(page));
    CHECK(fcntl(buffer.fd(), F_GETFD) == FD_CLOEXEC);
    CHECK(buffer.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_RW}) == 0);
    CHECK(buffer.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_RW | DMA_BUF_SYNC_END}) == 0);
    CHECK(buffer.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{0}) == EINVAL);
    CHECK(buffer.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_RW | 0x100}) == EINVAL);
    CHECK(OpenNode("/dev/null").call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_RW}) == ENOTTY);
}

TEST_CASE("An exported buffer is a dma-buf that outlives its queue", "[sharing][preload]") {
    const Rig rig(Words{small_board, small_board}, free_clock);
    VideoNode exporter(rig.path("Capture"));
    exporter.allocate(2, USERPTR);
    const v4l2_exportbuffer wanted{exporter.type(), 1, 0, O_RDWR | O_CLOEXEC};
    CHECK(exporter.call(VIDIOC_EXPBUF, v4l2_exportbuffer(wanted)) == EINVAL);
    exporter.allocate(2, MMAP);
    CHECK(exporter.call(VIDIOC_EXPBUF, v4l2_exportbuffer{exporter.type(), 2}) == EINVAL);
    CHECK_THROWS(Mapping(exporter.fd(), 1 << 20));
    const OpenNode buffer(UniqueFd(exporter.ask(VIDIOC_EXPBUF, wanted).fd));
    CHECK(buffer.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_READ}) == 0);
    const Mapping mapping(buffer.fd(), small_bars().size());
    exporter.memory(1)[0] = 77;
    CHECK(mapping.bytes()[0] == 77);
    exporter.allocate(0);

    VideoNode importer(rig.path("Capture", 1));
    importer.allocate(2, DMABUF);
    v4l2_buffer imported{.type = importer.type(), .memory = DMABUF};
    imported.m.fd = buffer.fd();
    importer.ask(VIDIOC_QBUF, imported);
    REQUIRE(importer.stream_on() == 0);
    importer.dequeue();
    CHECK(std::ranges::equal(mapping.bytes(), small_bars()));
}

TEST_CASE("CUSE cannot map, but `run --socket` can, on the same state",
          "[sharing][cuse][clients]") {
    Rig rig(Words{small_board}, free_clock);
    VideoNode node(rig.path("Capture"));
    node.ask(VIDIOC_REQBUFS, v4l2_requestbuffers{2, node.type(), MMAP});
    CHECK(mmap(nullptr, 4096, PROT_READ, MAP_SHARED, node.fd(), 0) == MAP_FAILED);
    CHECK(node.call(VIDIOC_EXPBUF, v4l2_exportbuffer{node.type()}) == ENOTTY);
    CHECK_THAT(rig.daemon().err(), Has("subdevsim run --socket"));

    const TempFolder folder;
    const Words joined =
        Words{subdevsim_path, "run", "--socket", rig.socket(), "--"} +
        Client(trixie, "v4l2-ctl", {"-d", rig.path("Capture")})
            .command({"--stream-mmap", "--stream-count=1", "--stream-to", folder / "frame"});
    const Outcome refused = execute(joined);
    CHECK_THAT(refused.out + refused.err, Has("busy"));
    node.allocate(0);

    rig.subdev("Bridge").set_selection({0}, CROP, "(0,0)/64x2");
    node.set_format("RGB3/64x2");
    output_of(joined);
    const std::vector<u8> bars = small_bars();
    CHECK(read_file(folder / "frame") == std::string(bars.begin(), bars.begin() + 64 * 2 * 3));
}

}  // namespace subdevsim::test
