#pragma once

#include "drivers/core/video/video_node.hpp"
#include "drivers/dma/dma_settings.hpp"

namespace subdevsim {

// A video node that has the formats, sizes and strides that its board lists.
class DmaEngine : public VideoNode {
public:
    explicit DmaEngine(DmaSettings settings);

    std::vector<const PixelFormat*> formats(u32 bus_code) const override;
    std::vector<FrameSizes> sizes(const PixelFormat& pixel) const override;
    std::vector<Fraction> intervals(const PixelFormat& pixel, Size size) const override;
    VideoFormat default_format() const override;
    VideoFormat try_format(const FormatRequest& wanted) const override;
    u32 format_flags(const PixelFormat& pixel) const override;
    std::string card() const override;
    std::string connector_name() const override;
    std::optional<Rect> selection(u32 target) const override;
    void set_selection(VideoState& state, const SelectionRequest& request) const override;
    bool accepts(const Format& bus) const override;
    Fill fill(const PictureRef& picture) override;

protected:
    // The parts of try_format() in which drivers differ.
    virtual Size nearest_size(const DmaSettings::SupportedFormat& format, Size wanted) const;
    virtual u32 nearest_field(u32 wanted) const;
    virtual Colorimetry nearest_color(const PixelFormat& pixel, const Colorimetry& wanted) const;
    void on_registered() override;
    // Without IO_MC: the bus codes that the node asks its sub-devices for. None leaves theirs.
    virtual std::vector<u32> wanted_codes() const { return {}; }
    void on_state_set() override;

    DmaSettings settings_;

private:
    Rect crop_bounds() const;
};

}  // namespace subdevsim
