// What the kernel's core answers when the driver has no function for an ioctl.
#include "tests/support/rig.hpp"

namespace subdevsim::test {

TEST_CASE("Standards, timings and EDID fail as they do without a driver", "[errors]") {
    const bool read_only = GENERATE(false, true);
    const Rig rig(fmt::format(R"(version: 1
read_only: {}
entities:
  - {{name: Sensor, type: sensor, format: Y8_1X8/64x64}}
  - {{name: Capture, type: capture, format: GREY/64x64}}
)",
                              read_only));
    const OpenNode sensor(rig.path("Sensor"), O_RDWR);
    const OpenNode capture(rig.path("Capture"), O_RDWR);
    const auto error_of = [](const OpenNode& node, u32 request) {
        return node.call_at(request, std::vector<u8>(_IOC_SIZE(request)).data());
    };

    CHECK(error_of(sensor, VIDIOC_SUBDEV_ENUMSTD) == EINVAL);
    CHECK(error_of(capture, VIDIOC_ENUMSTD) == ENOTTY);
    for (const OpenNode* node : {&sensor, &capture}) {
        for (const u32 request : std::initializer_list<u32>{
                 VIDIOC_G_STD, VIDIOC_S_STD, VIDIOC_S_DV_TIMINGS, VIDIOC_QUERYSTD,
                 VIDIOC_G_DV_TIMINGS, VIDIOC_ENUM_DV_TIMINGS, VIDIOC_QUERY_DV_TIMINGS,
                 VIDIOC_DV_TIMINGS_CAP, VIDIOC_G_EDID, VIDIOC_S_EDID, VIDIOC_DBG_G_CHIP_INFO})
            CHECK(error_of(*node, request) == ENOTTY);

        // The blocks are copied in before anyone looks for the driver's function.
        v4l2_edid edid{.blocks = 257};
        CHECK(node->call_at(VIDIOC_G_EDID, &edid) == EINVAL);
        edid.blocks = 1;
        CHECK(node->call_at(VIDIOC_S_EDID, &edid) == EFAULT);
    }
}

}  // namespace subdevsim::test
