// The video nodes of rp1-cfe. They work in step: a frame goes to all linked nodes, or to none.
#include <algorithm>

#include "drivers/pixels/frame_writer.hpp"
#include "drivers/rpi/pisp/cfe_formats.hpp"
#include "drivers/rpi/pisp/front_end.hpp"
#include "drivers/rpi/pisp/parts.hpp"
#include "drivers/rpi/pisp/pisp.hpp"
#include "uapi/pixel_formats.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim::pisp {
namespace {

constexpr u32 cfe_longest_side = 16384;

bool has_enabled_link(const Pad& pad) {
    return std::ranges::any_of(pad.links, &Link::enabled);
}

Size cfe_size(Size wanted, Size least) {
    const Size size = wanted.bounded_to({cfe_longest_side, cfe_longest_side}).expanded_to(least);
    return {(size.width + 2) / 4 * 4, size.height};
}

class CfeNode : public VideoNode {
public:
    std::vector<FrameSizes> sizes(const PixelFormat& /*pixel*/) const override {
        return {{{16, 16}, {cfe_longest_side, cfe_longest_side}, {2, 1}}};
    }

    bool holds_origin() const override {
        return !all_linked([](const CfeNode& node) { return node.is_started(); });
    }
    bool takes_frame() const override {
        return all_linked([](const CfeNode& node) { return node.queue().has_waiting(); });
    }

    void check_start(const Pipeline& /*pipeline*/) const override { check_links(); }

    // The hardware returns all buffers of a frame at one instant. Ours are done one by one, so the
    // configuration goes first: libcamera takes a late one for the start of another frame.
    Fill fill(const PictureRef& picture) final {
        for (CfeNode* node : parts_beside<CfeNode>(*this))
            if (node->is_output()) node->origin()->end_frame();
        return write(picture);
    }

protected:
    virtual Fill write(const PictureRef& picture) { return VideoNode::fill(picture); }

    explicit CfeNode(u32 buffer_type) : VideoNode(buffer_type, MEDIA_PAD_FL_MUST_CONNECT) {
        features_.user_pointers = false;
        features_.removes_buffers = false;
        features_.min_queued_buffers = 1;
        features_.sequence_from_origin = true;
        features_.validates_other_nodes = true;
        features_.mismatch_error = EINVAL;
        features_.other_capabilities =
            V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_META_CAPTURE | V4L2_CAP_META_OUTPUT;
        const u32 frame_sync = is_metadata() ? 0 : 1U << V4L2_EVENT_FRAME_SYNC;
        set_event_types(is_output() ? 0 : frame_sync | 1U << V4L2_EVENT_SOURCE_CHANGE);
        set_logs_status(false);
    }

    void check_links() const {
        if (!has_enabled_link(pads()[0])) refuse(EINVAL, "{} has no enabled link", quote(name()));
        const auto* front_end = part_beside<FrontEnd>(*this);
        if (front_end && has_enabled_link(front_end->pads()[FrontEnd::stream_pad]) &&
            !has_enabled_link(front_end->pads()[FrontEnd::config_pad]))
            refuse(EINVAL, "{} is in use, but the link for its configuration is not enabled",
                   quote(front_end->name()));
    }

private:
    bool all_linked(bool (*holds)(const CfeNode&)) const {
        return std::ranges::all_of(parts_beside<CfeNode>(*this), [&](const CfeNode* node) {
            return !has_enabled_link(node->pads()[0]) || holds(*node);
        });
    }
};

// A channel of the receiver, which writes what it gets.
class ChannelNode : public CfeNode {
public:
    ChannelNode() : CfeNode(V4L2_BUF_TYPE_VIDEO_CAPTURE) {}

    std::vector<const PixelFormat*> formats(u32 bus_code) const override {
        std::vector<const PixelFormat*> found;
        for (const CfeFormat& row : cfe_formats())
            if ((bus_code == 0 || row.code == bus_code) && offers(row))
                found.push_back(find_pixel_format(row.fourcc));
        return found;
    }

    VideoFormat default_format() const override {
        return try_format({V4L2_PIX_FMT_SRGGB10P, cfe_default_format.size, V4L2_FIELD_NONE,
                           cfe_default_format.color});
    }

    VideoFormat try_format(const FormatRequest& wanted) const override {
        const auto asked = std::ranges::find(cfe_formats(), wanted.fourcc, &CfeFormat::fourcc);
        const CfeFormat* row =
            asked != cfe_formats().end() ? &*asked : find_cfe_code(MEDIA_BUS_FMT_SBGGR10_1X10);
        if (!offers(*row) && row->wide_code != 0) row = find_cfe_code(row->wide_code);
        VideoFormat format{find_pixel_format(row->fourcc), cfe_size(wanted.size, {16, 16}),
                           V4L2_FIELD_NONE, wanted.color};
        const VideoFormat::Plane least{wanted.planes.empty() ? 0 : wanted.planes[0].stride, 0};
        format.lay_out(16, {&least, 1});
        return format;
    }

private:
    virtual bool offers(const CfeFormat& /*row*/) const { return true; }
};

// An output of the front end, which writes as its configuration says.
class BranchNode : public ChannelNode {
public:
    explicit BranchNode(u32 branch) : branch_(branch) {}

    u32 branch() const { return branch_; }

private:
    Fill write(const PictureRef& picture) override {
        const auto* front_end = part_beside<FrontEnd>(*this);
        if (!front_end || !front_end->registers().has(FrontEndConfig::output_block, branch_))
            return leave_unwritten(format());
        const ImageLayout& wanted = front_end->registers().branches[branch_].output;
        const auto layout = raw_format_within(format(), wanted, {});
        if (!layout) return nullptr;
        if (!writer_ || std::memcmp(&wanted, &written_, sizeof wanted) != 0)
            writer_ = std::make_shared<FrameWriter>(*layout);
        written_ = wanted;
        frame_ = writer_->prepare(picture);
        return [writer = writer_, frame = frame_, used = format().buffer_sizes()](auto memory) {
            writer->write(*frame, memory);
            return used;
        };
    }

    bool offers(const CfeFormat& row) const override { return row.suits_front_end(); }
    void on_stop() override {
        writer_.reset();
        frame_.reset();
    }

    u32 branch_;
    std::shared_ptr<FrameWriter> writer_;
    ImageLayout written_{};
    PictureRef frame_;  // holding it keeps its steps cached
};

// A channel that writes embedded data, line by line as it came.
class LinesNode : public CfeNode {
public:
    LinesNode() : CfeNode(V4L2_BUF_TYPE_META_CAPTURE) {}

    std::vector<const PixelFormat*> formats(u32 /*bus_code*/) const override {
        return {find_pixel_format(uapi::meta_fmt_generic_8),
                find_pixel_format(uapi::meta_fmt_generic_csi2_10),
                find_pixel_format(uapi::meta_fmt_generic_csi2_12)};
    }
    VideoFormat default_format() const override { return try_format({}); }
    VideoFormat try_format(const FormatRequest& wanted) const override {
        const PixelFormat* pixel = find_format(wanted.fourcc);
        VideoFormat format{pixel ? pixel : find_format(uapi::meta_fmt_generic_csi2_10),
                           cfe_size(wanted.size, {4, 1})};
        format.lay_out();
        return format;
    }
    bool accepts(const Format& bus) const override {
        // The codes follow each other as the formats do.
        const auto all = formats(0);
        const auto index = std::ranges::find(all, format().pixel) - all.begin();
        return bus.size == format().size && bus.code == uapi::bus_fmt_meta_8 + index;
    }
};

// The same in Raspberry Pi's kernel, to which the data is just bytes.
class BytesNode : public CfeNode {
public:
    BytesNode() : CfeNode(V4L2_BUF_TYPE_META_CAPTURE) {}

    std::vector<const PixelFormat*> formats(u32 /*bus_code*/) const override {
        return {find_pixel_format(uapi::meta_fmt_sensor_data)};
    }
    VideoFormat default_format() const override { return try_format({}); }
    VideoFormat try_format(const FormatRequest& wanted) const override {
        constexpr u32 most_bytes = 1 << 24;
        const u32 asked = wanted.planes.empty() ? 0 : std::min(wanted.planes[0].size, most_bytes);
        const u32 bytes = asked ? (asked + 15) / 16 * 16 : downstream_data_format.size.width;
        VideoFormat format{formats(0).front(), {bytes, 1}};
        format.lay_out();
        return format;
    }
    bool accepts(const Format& bus) const override {
        return bus.code == uapi::bus_fmt_sensor_data && bus.size.area() <= format().size.width;
    }
};

class StructureNode : public CfeNode {
public:
    StructureNode(u32 buffer_type, u32 fourcc) : CfeNode(buffer_type), fourcc_(fourcc) {}

    std::vector<const PixelFormat*> formats(u32 /*bus_code*/) const override {
        return {find_pixel_format(fourcc_)};
    }
    VideoFormat default_format() const override { return format_of_structure(fourcc_); }
    VideoFormat try_format(const FormatRequest& /*wanted*/) const override {
        return default_format();
    }

private:
    u32 fourcc_;
};

class ConfigNode : public StructureNode {
public:
    ConfigNode() : StructureNode(V4L2_BUF_TYPE_META_OUTPUT, meta_fmt_fe_config) {}

    void check_buffer(const Buffer& buffer) const override {
        const FrontEndConfig& config = copies_.take(buffer);
        FrontEnd::check_input(config);
        for (const BranchNode* node : parts_beside<BranchNode>(*this))
            FrontEnd::check_branch(config, node->branch(), node->format());
        if (!first_) first_ = config;
    }

    PictureRef read_buffer(const Buffer& buffer) override {
        program(copies_.of(buffer));
        return no_picture();
    }

private:
    void program(const FrontEndConfig& config) const {
        if (auto* front_end = part_beside<FrontEnd>(*this)) front_end->program(config);
    }

    // The first job reaches the registers even if no frame comes. Clients send a block only once.
    void on_start() override {
        check_links();
        if (first_) program(*first_);
    }
    void on_stop() override { first_.reset(); }

    mutable ConfigCopies<FrontEndConfig> copies_;
    mutable std::optional<FrontEndConfig> first_;
};

}  // namespace

std::unique_ptr<Entity> make_front_end_node(Setting& entity) {
    using Make = std::unique_ptr<Entity> (*)();
    using Made = std::unique_ptr<Entity>;
    static constexpr Named<Make> roles[] = {
        {"channel", []() -> Made { return std::make_unique<ChannelNode>(); }},
        {"embedded-lines", []() -> Made { return std::make_unique<LinesNode>(); }},
        {"embedded-bytes", []() -> Made { return std::make_unique<BytesNode>(); }},
        {"image0", []() -> Made { return std::make_unique<BranchNode>(0); }},
        {"image1", []() -> Made { return std::make_unique<BranchNode>(1); }},
        {"stats",
         []() -> Made {
             return std::make_unique<StructureNode>(V4L2_BUF_TYPE_META_CAPTURE,
                                                    meta_fmt_fe_statistics);
         }},
        {"config", []() -> Made { return std::make_unique<ConfigNode>(); }}};
    return entity.take("role").choice(roles, "role").value();
}

}  // namespace subdevsim::pisp
