// pispbe, which works from memory to memory. Each configuration buffer is one job.
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/pixels/packing.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/rpi/pisp/be_formats.hpp"
#include "drivers/rpi/pisp/be_pipeline.hpp"
#include "drivers/rpi/pisp/be_writer.hpp"
#include "drivers/rpi/pisp/parts.hpp"
#include "drivers/rpi/pisp/pisp.hpp"

namespace subdevsim::pisp {
namespace {

// In the order of the sub-device's pads.
enum class Port : u32 {
    input,
    tdn_input,
    stitch_input,
    output0,
    output1,
    tdn_output,
    stitch_output,
    config
};

bool is_read(Port port) {
    return port < Port::output0 || port == Port::config;
}

bool is_used(Port port, const BackEndConfig& config) {
    switch (port) {
    case Port::tdn_input:
        return config.has(BackEndConfig::tdn_input);
    case Port::stitch_input:
        return config.has(BackEndConfig::stitch_input);
    case Port::output0:
    case Port::output1:
        return config.has(BackEndConfig::output_block, port == Port::output1);
    case Port::tdn_output:
        return config.has(BackEndConfig::tdn_output);
    case Port::stitch_output:
        return config.has(BackEndConfig::stitch_output);
    default:
        return true;
    }
}

// The sub-device has no node, and no formats. It hands the input to the outputs.
class BackEnd : public Subdev {
public:
    BackEnd() : Subdev(MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER) {
        for (u32 pad = 0; pad <= static_cast<u32>(Port::config); ++pad)
            add_pads(1, is_read(Port{pad}) ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE);
        features_.formats = false;
    }

    State default_state() const override {
        State state;
        for (const Pad& pad : pads()) state.streams[{pad.index}].has_format = false;
        return state;
    }

    bool ignores_memory_format(Stream /*at*/) const override { return true; }

    PictureRef render(Stream /*source*/, const Inputs& inputs) const override {
        const PictureRef picture = inputs({static_cast<u32>(Port::input)});
        return picture ? converted(picture, {}) : nullptr;
    }
};

class BackEndNode : public VideoNode {
protected:
    explicit BackEndNode(u32 buffer_type) : VideoNode(buffer_type) {
        features_.io_mc = features_.connectors = false;
        features_.removes_buffers = false;
        features_.frame_sizes = true;
        features_.user_pointers = false;
        features_.min_buffers = 1;
        features_.sequence_from_origin = true;
    }
};

class JobNode : public BackEndNode {
public:
    JobNode() : BackEndNode(V4L2_BUF_TYPE_META_OUTPUT) {}

    const BackEndConfig& running() const { return running_; }
    // Null if no job waits.
    const BackEndConfig* next() const {
        const Buffer* buffer = queue().first_waiting();
        return buffer ? &copies_.of(*buffer) : nullptr;
    }

    std::vector<const PixelFormat*> formats(u32 /*bus_code*/) const override {
        return {default_format().pixel};
    }
    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override { return {}; }
    VideoFormat default_format() const override { return format_of_structure(meta_fmt_be_config); }
    VideoFormat try_format(const FormatRequest& /*wanted*/) const override {
        return default_format();
    }
    void check_buffer(const Buffer& buffer) const override;
    PictureRef read_buffer(const Buffer& buffer) override {
        running_ = copies_.of(buffer);
        return no_picture();
    }

private:
    mutable ConfigCopies<BackEndConfig> copies_;
    BackEndConfig running_{};
};

class PortNode : public BackEndNode {
public:
    explicit PortNode(Port port)
        : BackEndNode(is_read(port) ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
                                    : V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE),
          port_(port) {}

    std::vector<const PixelFormat*> formats(u32 /*bus_code*/) const override {
        return back_end_formats();
    }
    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override {
        return {{{32, 32}, {65535, 65535}, {2, 2}}};
    }
    VideoFormat default_format() const override {
        return try_format({V4L2_PIX_FMT_YUV420, {1920, 1080}});
    }
    VideoFormat try_format(const FormatRequest& wanted) const override {
        return nearest_back_end_format(wanted);
    }

    // A job does not wait for a node that it does not use, but takes a buffer that is there.
    bool allows_job() const override {
        if (queue().has_waiting()) return true;
        const auto* jobs = part_beside<JobNode>(*this);
        return port_ != Port::input && jobs && jobs->next() &&
               (!queue().streaming() || !is_used(port_, *jobs->next()));
    }

    // Refuses a job that asks for more than the node's format has room for.
    void check_room(const BackEndConfig& config) const {
        if (is_read(port_) || !is_used(port_, config)) return;
        const ImageLayout& layout = is_main_output()            ? config.outputs[output()].layout
                                    : port_ == Port::tdn_output ? config.tdn_layout
                                                                : config.stitch_layout;
        if (is_main_output() && layout.flags & ImageLayout::wallpaper) return;
        const bool is_halved = is_main_output() && layout.flags & ImageLayout::sampling_420;
        for (size_t i = 0; i < (is_main_output() ? format().planes.size() : 1); ++i) {
            const u64 stride = i == 0 ? layout.stride : layout.chroma_stride;
            if (stride > format().planes[i].stride ||
                stride * layout.height / (is_halved ? 2 : 1) > format().planes[i].size)
                refuse(EINVAL, "the job does not fit the format of {}", quote(name()));
        }
    }

    // The input sets the pace, so it begins a job after the other nodes have.
    PictureRef read_buffer(const Buffer& buffer) override {
        const auto* jobs = part_beside<JobNode>(*this);
        if (port_ != Port::input || !jobs) return no_picture();
        const BackEndConfig& config = jobs->running();
        const bool is_raw = config.has(BackEndConfig::bayer_input);
        const auto layout =
            is_raw ? raw_format_within(format(), config.input, bayer_order_of(config.bayer_order))
                   : format_within(format(), config.input, *format().pixel);
        if (!layout) return nullptr;
        const PictureRef frame = picture_in(buffer, *layout);
        return is_raw ? developed(frame, config) : frame;
    }

    Fill fill(const PictureRef& picture) override {
        const auto* jobs = part_beside<JobNode>(*this);
        if (!jobs || !is_main_output() || !is_used(port_, jobs->running()) ||
            tiles_of(jobs->running()).empty())
            return leave_unwritten(format());
        const auto writer = OutputWriter::of(jobs->running(), output(), format());
        const PictureRef frame =
            picture && writer ? framed(picture, jobs->running(), output()) : nullptr;
        if (!writer || !frame) return nullptr;
        frame->add_reader();
        return [writer = *writer, frame, used = format().buffer_sizes()](auto memory) {
            writer.write(frame->rows(), memory);
            return used;
        };
    }

private:
    bool is_main_output() const { return port_ == Port::output0 || port_ == Port::output1; }
    u32 output() const { return port_ == Port::output1; }

    // The driver ignores data offsets.
    static PictureRef picture_in(const Buffer& buffer, const VideoFormat& layout) {
        const auto read = [planes = buffer.planes, layout] {
            std::vector<const u8*> memory;
            memory.reserve(planes.size());
            for (const Buffer::Plane& plane : planes) memory.push_back(plane.memory->data());
            return unpack_rows(memory, layout);
        };
        return Picture::unique(encoding_for(*layout.pixel), layout.size, read);
    }

    Port port_;
};

void JobNode::check_buffer(const Buffer& buffer) const {
    const BackEndConfig& config = copies_.take(buffer);
    if (config.has(BackEndConfig::bayer_input) == config.has(BackEndConfig::rgb_input))
        refuse(EIO, "a job must enable either the Bayer input or the RGB one");
    for (const PortNode* node : parts_beside<PortNode>(*this)) node->check_room(config);
}

}  // namespace

std::unique_ptr<Entity> make_back_end(Setting& /*entity*/) {
    return std::make_unique<BackEnd>();
}

std::unique_ptr<Entity> make_back_end_node(Setting& entity) {
    static constexpr Named<Port> ports[] = {{"input", Port::input},
                                            {"tdn-input", Port::tdn_input},
                                            {"stitch-input", Port::stitch_input},
                                            {"output0", Port::output0},
                                            {"output1", Port::output1},
                                            {"tdn-output", Port::tdn_output},
                                            {"stitch-output", Port::stitch_output},
                                            {"config", Port::config}};
    const Port port = entity.take("role").choice(ports, "role").value;
    if (port == Port::config) return std::make_unique<JobNode>();
    return std::make_unique<PortNode>(port);
}

}  // namespace subdevsim::pisp
