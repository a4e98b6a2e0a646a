#pragma once

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/ipu3/geometry.hpp"
#include "drivers/ipu3/parameters.hpp"

namespace subdevsim {
class VideoNode;
}

namespace subdevsim::ipu3 {

// One of the ImgU's pipes. The link of its input switches it on. The pipes share one firmware,
// which runs while all the linked nodes of all such pipes stream.
class Pipe : public Subdev {
public:
    static constexpr Stream input{0}, parameters{1}, output{2}, viewfinder{3}, statistics{4};
    static constexpr Size initial_size{1920, 1080};

    Pipe();

    State default_state() const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;
    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override;
    void set_selection(State& state, Stream at, const SelectionRequest& request) const override;
    bool ignores_memory_format(Stream /*at*/) const override { return true; }
    PictureRef render(Stream source, const Inputs& inputs) const override;

    // The rest is for the pipe's video nodes.
    bool is_enabled() const;
    bool is_running() const { return running_.has_value(); }
    // Whether the firmware runs, for this pipe or another.
    bool is_busy() const;
    std::string why_idle() const;
    // S_FMT on a node makes the format of pad 0 count, and rounds the rectangles.
    void take_formats();
    void on_node_starting(const VideoNode& starting);
    void on_node_stopped();
    // False if the driver refuses them.
    bool take_parameters(const uapi::ipu3::Parameters& given);

private:
    struct Run {
        Geometry geometry;
        Tuning tuning{};
    };

    void on_registered() override;
    std::vector<Pipe*> all_pipes() const;
    // A node that the firmware waits for, other than this one; null if there is none.
    const VideoNode* awaited_node(const VideoNode* except) const;
    Size node_size(Stream at) const;
    Geometry wanted_geometry() const;
    void grab_mode(bool grabbed);

    Size corrected_size_;
    std::optional<Run> running_;
    std::string start_failure_;
};

}  // namespace subdevsim::ipu3
