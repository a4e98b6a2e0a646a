// What every ioctl has in common: reserved fields, bad arguments and bad pointers.
#include <sys/mman.h>

#include "drivers/catalog/known_ioctls.hpp"
#include "tests/support/boards.hpp"
#include "tests/support/rig.hpp"

namespace subdevsim::test {

namespace {

// Checks one ioctl that takes a pad, given an argument that is valid and would change the state.
template <class Argument>
void check_addressing(SubdevNode& node, u32 request, Argument valid) {
    CAPTURE(find_known_ioctl(request)->name);
    for (const u32 which : {TRY, ACTIVE}) {
        node.which = valid.which = which;
        const std::string before = node.snapshot();
        const auto error_with = [&](u32 Argument::* field, u32 value) {
            Argument argument = valid;
            argument.*field = value;
            return node.call(request, argument);
        };
        CHECK(error_with(&Argument::which, 2) == EINVAL);
        CHECK(error_with(&Argument::pad, 2) == EINVAL);
        CHECK(error_with(&Argument::pad, ~0U) == EINVAL);
        CHECK(error_with(&Argument::stream, 1) == EINVAL);
        CHECK(node.snapshot() == before);

        fill_with_junk(valid.reserved);
        CHECK(is_zero(node.ask(request, valid).reserved));
    }
}

// A writable page, and after it one that cannot be touched.
class GuardedPage {
public:
    GuardedPage() { checked(mprotect(end(), size_, PROT_NONE), "mprotect"); }
    GuardedPage(const GuardedPage&) = delete;
    GuardedPage& operator=(const GuardedPage&) = delete;
    ~GuardedPage() { munmap(start_, 2 * size_); }

    u8* start() const { return start_; }
    u8* end() const { return start_ + size_; }
    void make_read_only() const { checked(mprotect(start_, size_, PROT_READ), "mprotect"); }

private:
    size_t size_ = getpagesize();
    u8* start_ = static_cast<u8*>(
        mmap(nullptr, 2 * size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
};

}  // namespace

TEST_CASE("A bad pad, stream or `which` is EINVAL, and reserved fields come back 0", "[errors]") {
    using namespace uapi;
    const Rig rig(Words{"scaling", "serdes", timed_board});
    SubdevNode sensor = rig.subdev("Timed", ACTIVE, 2);
    SubdevNode scaler = rig.subdev("Scaler");
    const v4l2_mbus_framefmt format = parse_format("RGB888_1X24/320x240");

    check_addressing(scaler, VIDIOC_SUBDEV_G_FMT, SubdevFormat{});
    check_addressing(scaler, VIDIOC_SUBDEV_S_FMT, SubdevFormat{.format = format});
    check_addressing(scaler, VIDIOC_SUBDEV_G_SELECTION, SubdevSelection{});
    check_addressing(scaler, VIDIOC_SUBDEV_S_SELECTION, SubdevSelection{.r = {0, 0, 64, 64}});
    check_addressing(scaler, VIDIOC_SUBDEV_G_CROP, SubdevCrop{});
    check_addressing(scaler, VIDIOC_SUBDEV_S_CROP, SubdevCrop{.rect = {0, 0, 32, 32}});
    check_addressing(sensor, VIDIOC_SUBDEV_ENUM_MBUS_CODE, SubdevCodeEnum{});
    check_addressing(sensor, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, SubdevSizeEnum{.code = format.code});
    check_addressing(sensor, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL,
                     SubdevIntervalEnum{.code = format.code, .width = 64, .height = 64});
    check_addressing(sensor, VIDIOC_SUBDEV_G_FRAME_INTERVAL, SubdevInterval{});
    check_addressing(sensor, VIDIOC_SUBDEV_S_FRAME_INTERVAL, SubdevInterval{.interval = {1, 60}});

    const SubdevNode router = rig.subdev("Serializer 0", ACTIVE, 1);
    CHECK(router.call(subdev_g_routing, SubdevRouting{2}) == EINVAL);
    CHECK(router.call(subdev_s_routing, SubdevRouting{2}) == EINVAL);
    CHECK(router.routes() == "0/0->1/0");
}

TEST_CASE("An ioctl that a node does not have is ENOTTY", "[errors]") {
    const Rig rig("scaling");
    const SubdevNode subdev = rig.subdev("Frontend");
    const MediaNode media = rig.media();
    u8 argument[1024] = {};

    const u32 unknown[] = {_IO('V', 250),      _IOWR('V', 251, u64), _IOWR('|', 0x70, u64),
                           _IOWR('V', 4, u32),  // G_FMT's number with another size
                           VIDIOC_QUERYCAP,    VIDIOC_STREAMON};
    for (const u32 request : unknown) {
        CAPTURE(request);
        CHECK(subdev.call(request, argument) == ENOTTY);
        CHECK(media.call(request, argument) == ENOTTY);
    }
    CHECK(subdev.call(MEDIA_IOC_DEVICE_INFO, argument) == ENOTTY);
    CHECK(subdev.call(VIDIOC_SUBDEV_G_SELECTION, argument) == ENOTTY);
    CHECK(media.call(VIDIOC_SUBDEV_G_FMT, argument) == ENOTTY);
    CHECK(is_zero(argument));
    CHECK(isatty(subdev.fd()) == 0);
}

TEST_CASE("A bad pointer is EFAULT, flat or nested", "[errors]") {
    const Rig rig("serdes");
    const SubdevNode subdev = rig.subdev("Deserializer");
    const MediaNode media = rig.media();
    const u32 entity = media.entity("Deserializer").id;
    const std::string before = subdev.snapshot();
    const GuardedPage page;

    // The last one starts in good memory and runs out of it.
    for (u8* const bad : {reinterpret_cast<u8*>(8), page.end(), page.end() - 4}) {
        const u64 address = address_of(bad);
        CAPTURE(address);
        for (const u32 request :
             {u32{VIDIOC_SUBDEV_QUERYCAP}, u32{VIDIOC_SUBDEV_G_FMT}, u32{VIDIOC_SUBDEV_S_FMT},
              uapi::subdev_s_client_cap, uapi::subdev_g_routing, uapi::subdev_s_routing})
            CHECK(subdev.call_at(request, bad) == EFAULT);
        for (const u32 request : {MEDIA_IOC_DEVICE_INFO, MEDIA_IOC_ENUM_ENTITIES,
                                  MEDIA_IOC_ENUM_LINKS, MEDIA_IOC_SETUP_LINK, MEDIA_IOC_G_TOPOLOGY})
            CHECK(media.call_at(request, bad) == EFAULT);

        for (const u32 request : {uapi::subdev_g_routing, uapi::subdev_s_routing})
            CHECK(subdev.call(request, uapi::SubdevRouting{ACTIVE, 4, address, 1}) == EFAULT);
        auto* pads = reinterpret_cast<media_pad_desc*>(bad);
        auto* links = reinterpret_cast<media_link_desc*>(bad);
        CHECK(media.call(MEDIA_IOC_ENUM_LINKS, media_links_enum{entity, pads}) == EFAULT);
        CHECK(media.call(MEDIA_IOC_ENUM_LINKS, media_links_enum{entity, nullptr, links}) == EFAULT);
        for (media_v2_topology topology :
             {media_v2_topology{.num_entities = 99, .ptr_entities = address},
              media_v2_topology{.num_interfaces = 99, .ptr_interfaces = address},
              media_v2_topology{.num_pads = 99, .ptr_pads = address},
              media_v2_topology{.num_links = 99, .ptr_links = address}})
            CHECK(media.call(MEDIA_IOC_G_TOPOLOGY, topology) == EFAULT);
    }
    CHECK(subdev.call_at(VIDIOC_SUBDEV_G_FMT, nullptr) == EFAULT);
    CHECK(subdev.call(uapi::subdev_s_routing, uapi::SubdevRouting{ACTIVE, 1, 0, 1}) == EFAULT);

    // An argument may end exactly where the mapping does.
    u8* const last = page.end() - sizeof(uapi::SubdevFormat);
    std::fill(last, page.end(), 0);
    CHECK(subdev.call_at(VIDIOC_SUBDEV_G_FMT, last) == 0);

    page.make_read_only();
    CHECK(subdev.call_at(VIDIOC_SUBDEV_G_FMT, page.start()) == EFAULT);
    CHECK(subdev.call(uapi::subdev_g_routing,
                      uapi::SubdevRouting{ACTIVE, 4, address_of(page.start())}) == EFAULT);
    CHECK(subdev.snapshot() == before);
}

}  // namespace subdevsim::test
