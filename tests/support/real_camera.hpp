// libcamera's `cam` on a board that one of its hardware pipeline handlers takes.
#pragma once

#include "tests/support/clients.hpp"
#include "tests/support/raster.hpp"
#include "tests/support/rig.hpp"

namespace subdevsim::test {

// Every handler gives NV12 of these sizes without padding.
struct ViewfinderSize {
    int width = 640;
    int height = 480;
};
inline constexpr ViewfinderSize viewfinder_720p{1280, 720};

// The Raspberry Pi's handlers give up on a frame that is a second late, as a full-size one is under
// a sanitizer.
inline std::string raspberry_pi_still() {
    return daemon_is_instrumented ? "role=still,width=640,height=480" : "role=still";
}

class ViewfinderFrame {
public:
    ViewfinderFrame(const fs::path& file, ViewfinderSize size);
    // The mean colour of a part of the frame, from 0 to 255, read as BT.601 of limited range.
    Rgb mean(int left, int top, int columns, int rows) const;
    Rgb mean() const { return mean(0, 0, size_.width, size_.height); }

private:
    std::string bytes_;
    ViewfinderSize size_;
};

class RealCamera {
public:
    // `suite` is the clients' suite, and `handler` the name that libcamera logs.
    RealCamera(std::string board, const std::string& suite, std::string handler)
        : board_(std::move(board)),
          suite_(suite),
          cam_(suite, "cam"),
          handler_(std::move(handler)) {}

    // Checks that the handler registers a camera of this model, and that `cam` lists it.
    void check_listed(const std::string& model) const;
    // Checks that each stream, given as the value of a `-s`, gets frames with bytes in them.
    void check_captures(const Words& streams) const;
    // Checks that exposure and white balance make two very different lights alike within 150
    // frames, from a fresh start and when the light changes in mid-stream.
    void check_settles(ViewfinderSize size = {}) const;
    // Checks that the cases of lc-compliance that match a filter pass, and that there are so many.
    void check_lc_compliance(const std::string& filter, int cases) const;
    // The last of some viewfinder frames, with these controls from the first on. A control is
    // written as in cam's scripts: `ExposureTime: 5000`.
    ViewfinderFrame capture(const std::string& scene, const Words& controls, int frames = 20) const;

private:
    std::string board_;
    std::string suite_;
    Client cam_;
    std::string handler_;
};

}  // namespace subdevsim::test
