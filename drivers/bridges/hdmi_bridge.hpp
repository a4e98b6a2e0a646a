#pragma once

#include "drivers/bridges/bridge_settings.hpp"
#include "drivers/generic/generic.hpp"

namespace subdevsim {

class VideoNode;

// An HDMI receiver after the tc358743, with the pads that its board gives it. Its DV timings, and
// not S_FMT, decide the size of its frames.
class HdmiBridge final : public Generic, public SignalReceiver {
public:
    explicit HdmiBridge(Setting& entity);

    Format format(const State& state, Stream at) const override;
    std::vector<SizeRange> sizes(const State& state, Stream at, u32 code) const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;

    const InputSignal* input_signal() const override;
    void set_input_signal(const InputSignal& signal) override;
    std::string why_no_frames() const override;

    const std::vector<u8>& edid() const { return settings_.edid; }
    u32 most_edid_blocks() const { return most_edid_blocks_; }
    // An empty one drops hot-plug, so that the source stops sending.
    void set_edid(std::vector<u8> edid);

    const std::map<u32, v4l2_dv_timings_cap>& caps() const { return settings_.caps; }
    const std::optional<v4l2_dv_timings>& timings() const { return settings_.current; }
    bool has_timings(const v4l2_dv_timings& wanted) const;
    // Refuses with ERANGE if the chip cannot receive them.
    void check_range(const v4l2_dv_timings& wanted) const;
    void set_timings(const v4l2_dv_timings& wanted);
    // Refuses with ENOLINK or ENOLCK if there are none.
    v4l2_dv_timings detected_timings() const;
    // The V4L2_IN_ST_* flags.
    u32 input_status() const;

    Signal<> active_changed;

private:
    bool makes_frames() const override;
    u64 frame_period_ns() const override;
    void on_registered() override;
    void on_active_set() override { active_changed.emit(); }
    void on_stream_start() override;

    // Empty if the source sends.
    std::string why_no_link() const;
    bool can_receive(const v4l2_dv_timings& timings) const;
    // Whether these are the timings that the board says the real chip detected.
    bool was_detected(const v4l2_dv_timings& timings) const;
    bool size_follows_timings(Stream at) const;
    void resize_pads();
    void resize_nodes();
    void report_status();
    void announce_change(bool was_linked);

    BridgeSettings settings_;
    u32 most_edid_blocks_;
    // The capture nodes without IO_MC that it can feed.
    std::vector<VideoNode*> nodes_;
    bool stopped_by_new_timings_ = false;
};

}  // namespace subdevsim
