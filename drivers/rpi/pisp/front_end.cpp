#include "drivers/rpi/pisp/front_end.hpp"

#include <algorithm>

#include "drivers/base/refusal.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/rpi/pisp/cfe_formats.hpp"
#include "drivers/rpi/pisp/pisp.hpp"
#include "drivers/rpi/pisp/statistics.hpp"

namespace subdevsim::pisp {
namespace {

bool is_usable_crop(const Window& crop, const ImageLayout& input) {
    return crop.left < input.width / 2 * 2 && crop.top < input.height && crop.width >= 2 &&
           crop.height >= 2;
}

}  // namespace

void FrontEnd::check_branch(const FrontEndConfig& config, u32 index, const VideoFormat& node) {
    const FrontEndConfig::Branch& branch = config.branches[index];
    if (!config.has(FrontEndConfig::output_block, index)) {
        if (config.has(FrontEndConfig::branch_blocks, index))
            refuse(EINVAL, "output {} is off, but blocks before it are on", index);
        return;
    }
    const ImageLayout& output = branch.output;
    const u32 line = output.width * (output.flags & ImageLayout::depth_mask ? 2U : 1U);
    if (output.width < 2 || output.height < 2 || output.height > node.size.height ||
        std::max(output.stride, line) > node.planes[0].stride)
        refuse(EINVAL, "output {} does not fit its node's format, {}", index, to_string(node));
    if (config.has(FrontEndConfig::crop_block, index) && !is_usable_crop(branch.crop, config.input))
        refuse(EINVAL, "the crop of output {} is empty", index);
    if (config.has(FrontEndConfig::downscale_block, index) &&
        (branch.scaled_width < 2 || branch.scaled_height < 2))
        refuse(EINVAL, "output {} is scaled down to nothing", index);
}

FrontEnd::FrontEnd(bool downstream)
    : Subdev(MEDIA_ENT_F_PROC_VIDEO_SCALER), downstream_(downstream) {
    add_pads(1, required_sink);
    add_pads(1, MEDIA_PAD_FL_SINK);
    add_pads(3, MEDIA_PAD_FL_SOURCE);
    features_.bus_codes = features_.frame_sizes = false;
    features_.busy_while_streaming = false;
}

void FrontEnd::check_input(const FrontEndConfig& config) {
    if (!config.has(FrontEndConfig::input_block) || config.streaming != 1 ||
        config.input.width < 2 || config.input.height < 2)
        refuse(EINVAL, "the input must be on, streaming, and at least 2x2");
    if (config.has(FrontEndConfig::statistics_crop_block) &&
        !is_usable_crop(config.statistics_crop, config.input))
        refuse(EINVAL, "the crop for the statistics is empty");
}

void FrontEnd::program(const FrontEndConfig& config) {
    registers_.enabled = config.enabled;
    registers_.bayer_order = config.bayer_order;
    // These are written whenever they are enabled, and otherwise have no effect.
    registers_.statistics_crop = config.statistics_crop;
    registers_.branches = config.branches;

    const auto write = [&](FrontEndConfig::Block block, auto field) {
        if (config.changed & block) registers_.*field = config.*field;
    };
    write(FrontEndConfig::alignment_block, &FrontEndConfig::alignment);
    write(FrontEndConfig::black_level_block, &FrontEndConfig::black_level);
    write(FrontEndConfig::luminance_block, &FrontEndConfig::luminance);
    write(FrontEndConfig::agc_block, &FrontEndConfig::agc);
    write(FrontEndConfig::awb_block, &FrontEndConfig::awb);
    if (config.changed_extras & FrontEndConfig::regions_changed)
        registers_.regions = config.regions;
}

State FrontEnd::default_state() const {
    const auto structure = [this](u32 size) {
        return downstream_ ? downstream_data_format.with_code(MEDIA_BUS_FMT_FIXED)
                           : Format{MEDIA_BUS_FMT_FIXED, {size, 1}, V4L2_FIELD_ANY};
    };
    State state;
    for (const u32 pad : {stream_pad, image0_pad, image1_pad})
        state.streams[{pad}] = {cfe_default_format.with_code(MEDIA_BUS_FMT_SRGGB16_1X16)};
    state.streams[{config_pad}] = {structure(sizeof(FrontEndConfig))};
    state.streams[{statistics_pad}] = {structure(sizeof(Statistics))};
    return state;
}

void FrontEnd::set_format(State& state, Stream at, const Format& wanted) const {
    if (at.pad != stream_pad) return;
    const CfeFormat* known = find_cfe_code(wanted.code);
    const u32 code = known && known->suits_front_end() ? wanted.code : MEDIA_BUS_FMT_SRGGB16_1X16;
    for (const u32 pad : {stream_pad, image0_pad, image1_pad})
        state.format({pad}) = {code, wanted.size, V4L2_FIELD_NONE, wanted.color};
}

bool FrontEnd::ignores_memory_format(Stream at) const {
    return at.pad == config_pad || at.pad == statistics_pad;
}

PictureRef FrontEnd::render(Stream source, const Inputs& inputs) const {
    const PictureRef input = inputs({stream_pad});
    if (!input) return nullptr;
    LevelOffsets offsets;
    if (registers_.has(FrontEndConfig::alignment_block))
        offsets = offsets.after(registers_.alignment);
    const PictureRef aligned = levelled(input, bayer_order_of(registers_.bayer_order), offsets);
    return source.pad == statistics_pad ? measured(aligned, registers_)
                                        : render_branch(aligned, source.pad - image0_pad);
}

// The node's writer does the downscaling, as it fits the frame to the output's size.
PictureRef FrontEnd::render_branch(PictureRef frame, u32 index) const {
    const FrontEndConfig::Branch& branch = registers_.branches[index];
    if (registers_.has(FrontEndConfig::crop_block, index))
        frame = cropped(frame, to_rect(branch.crop));
    if (!registers_.has(FrontEndConfig::downscale_block, index))
        frame = cropped(frame, Rect::of({branch.output.width, branch.output.height}));
    if (!registers_.has(FrontEndConfig::compression_block, index)) return frame;
    return levelled(frame, frame->encoding().order,
                    LevelOffsets{}.plus(-branch.compression.offset));
}

std::unique_ptr<Entity> make_front_end(Setting& entity) {
    return std::make_unique<FrontEnd>(is_downstream(entity));
}

}  // namespace subdevsim::pisp
