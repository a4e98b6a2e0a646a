#pragma once

#include "tests/support/small_boards.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

// The `rk3399` board with other keys for its sensor.
inline std::string rk3399_with_sensor(const std::string& keys) {
    return replaced(read_file(fs::path(TEST_SOURCE_DIR) / "drivers/boards/rk3399.yaml"),
                    "model: imx219, i2c_bus: 4", keys);
}

// One open file on each node of the `rk3399` board but the sensor's.
struct Rkisp1Nodes {
    explicit Rkisp1Nodes(const Rig& rig)
        : csi(rig.subdev("rkisp1_csi")),
          isp(rig.subdev("rkisp1_isp")),
          main_resizer(rig.subdev("rkisp1_resizer_mainpath")),
          self_resizer(rig.subdev("rkisp1_resizer_selfpath")),
          main(rig.path("rkisp1_mainpath")),
          self(rig.path("rkisp1_selfpath")),
          params(rig.path("rkisp1_params")),
          stats(rig.path("rkisp1_stats")) {}

    // Takes the sensor's frames, as they are, to YUYV on the main path and XR24 on the self path.
    void configure(const std::string& code, const std::string& size) const {
        csi.set_format({0}, code + '/' + size);
        isp.set_format({0}, code + '/' + size);
        for (const u32 pad : {0, 2}) isp.set_selection({pad}, CROP, "(0,0)/" + size);
        for (const SubdevNode* resizer : {&main_resizer, &self_resizer}) {
            for (const u32 pad : {0, 1}) resizer->set_format({pad}, "YUYV8_2X8/" + size);
            resizer->set_selection({0}, CROP, "(0,0)/" + size);
        }
        main.set_format("YUYV/" + size);
        self.set_format("XR24/" + size);
    }

    SubdevNode csi, isp, main_resizer, self_resizer;
    VideoNode main, self, params, stats;
};

}  // namespace subdevsim::test
