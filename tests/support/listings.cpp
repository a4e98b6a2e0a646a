#include "tests/support/listings.hpp"

#include "tests/support/clients.hpp"

namespace subdevsim::test {
namespace {

// Until any error, as a driver may lack the ioctl.
template <class Argument>
std::vector<Argument> entries(const OpenNode& node, u32 request, Argument query) {
    std::vector<Argument> found;
    for (Argument entry = query; node.call(request, entry) == 0; entry = query) {
        found.push_back(entry);
        ++query.index;
    }
    return found;
}

std::string stream_listing(const SubdevNode& subdev, At at) {
    std::string text;
    for (const auto& code : entries(subdev, VIDIOC_SUBDEV_ENUM_MBUS_CODE,
                                    uapi::SubdevCodeEnum{at.pad, 0, 0, ACTIVE, 0, at.stream})) {
        text +=
            fmt::format("{}/{} code {:#x} flags {:#x}:", at.pad, at.stream, code.code, code.flags);
        const uapi::SubdevSizeEnum sizes{0, at.pad, code.code, 0, 0, 0, 0, ACTIVE, at.stream};
        for (const auto& size : entries(subdev, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, sizes)) {
            text += fmt::format(" {}x{}..{}x{}", size.min_width, size.min_height, size.max_width,
                                size.max_height);
            const uapi::SubdevIntervalEnum rates{
                0, at.pad, code.code, size.min_width, size.min_height, {}, ACTIVE, at.stream};
            for (const auto& rate : entries(subdev, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, rates))
                text += fmt::format(" {}/{}", rate.interval.numerator, rate.interval.denominator);
        }
        text += '\n';
    }
    return text;
}

std::string subdev_listing(const std::string& path) {
    const SubdevNode subdev(path);
    subdev.set_client_caps(all_client_caps);
    const bool has_formats = subdev.call(VIDIOC_SUBDEV_G_FMT, uapi::SubdevFormat{ACTIVE}) != ENOTTY;
    std::string text = has_formats ? subdev.snapshot() + '\n' : "";
    for (u32 pad = 0; pad < 16; ++pad)
        for (u32 stream = 0; stream < 8; ++stream) text += stream_listing(subdev, {pad, stream});
    return text + Client(trixie, "v4l2-ctl", {"-d", path}).attempt({"-L", "--get-edid"}).out;
}

std::string video_listing(const std::string& path) {
    std::string text =
        Client(trixie, "v4l2-ctl", {"-d", path})
            .attempt({"--list-formats-ext", "--list-formats-out-ext", "--list-formats-meta",
                      "--list-formats-meta-out", "-V", "-X", "--get-fmt-meta", "--get-fmt-meta-out",
                      "--get-parm", "--list-inputs", "--list-outputs", "-L"})
            .out;
    const OpenNode node(path);
    for (const u32 type : {V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE}) {
        for (u32 code = 0x1001; code < 0x3030;
             code = code % 0x1000 < 0x30 ? code + 1 : code + 0xfd1) {
            v4l2_fmtdesc query{0, type};
            query.mbus_code = code;
            text += fmt::format("code {:#x}:", code);
            for (const v4l2_fmtdesc& format : entries(node, VIDIOC_ENUM_FMT, query))
                text += fmt::format(" {:#x}", format.pixelformat);
            text += '\n';
        }
    }
    return text;
}

std::string graph_listing(const std::string& path) {
    std::string text = Client(trixie, "media-ctl", {"-d", path}).attempt({"-p"}).out;
    for (const auto& [link, flags] :
         MediaNode(path).topology().links_of_type(MEDIA_LNK_FL_ANCILLARY_LINK))
        text += link + '\n';
    return text;
}

}  // namespace

Words listing_of(const Rig& rig) {
    Words nodes;
    for (const Rig::Listed& node : rig.nodes()) nodes.push_back(node.path);
    std::ranges::sort(nodes);
    Words lines;
    for (const std::string& path : nodes) {
        const std::string text = path.starts_with("/dev/media")   ? graph_listing(path)
                                 : path.starts_with("/dev/video") ? video_listing(path)
                                                                  : subdev_listing(path);
        for (const std::string& line : lines_of(text))
            if (!line.starts_with("serial ")) lines.push_back(fmt::format("{}: {}", path, line));
    }
    return lines;
}

}  // namespace subdevsim::test
