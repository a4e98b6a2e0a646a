#include "drivers/scene/footage/ffmpeg_pass.hpp"

#include <fcntl.h>
#include <poll.h>

#include <array>

namespace subdevsim {
namespace {

std::vector<std::string> ffmpeg_command(const std::string& program) {
    // None of these formats names other files, as playlists and scripts do.
    const std::string formats =
        "mov,matroska,avi,mpegts,mpeg,flv,ogg,asf,nut,mxf,dv,ivf,obu,h264,hevc,m4v,mpegvideo,"
        "mpjpeg,gif,webp_pipe,bmp_pipe,tiff_pipe,ppm_pipe,pgm_pipe";
    // Pixels become square and BT.601. Only a frame that has metadata gets its time printed.
    const std::string filters =
        "scale=w=iw*sar:h=ih:out_color_matrix=bt601:out_range=tv,format=yuv420p|yuv422p|yuv444p,"
        "settb=1/1000000,metadata=mode=add:key=shown:value=1,"
        "metadata=mode=print:key=shown:direct=1:file='pipe\\:4'";
    // The file is opened anew through its descriptor, which gives each pass an offset of its own.
    // clang-format off
    return {program, "-nostdin", "-loglevel", "error",
            "-protocol_whitelist", "file", "-format_whitelist", formats,
            "-max_pixels", "67108864", "-threads", "2", "-i", "/proc/self/fd/3",
            "-map", "0:V:0", "-vf", filters, "-fps_mode", "passthrough",
            "-f", "yuv4mpegpipe", "pipe:1"};
    // clang-format on
}

// Returns the end for writing. Reading never blocks.
UniqueFd open_pipe(UniqueFd& reader, int flags) {
    std::array<int, 2> ends{};
    checked(pipe2(ends.data(), O_CLOEXEC | flags), "cannot make a pipe");
    reader.reset(ends[0]);
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    return UniqueFd(ends[1]);
}

std::string waiting_text(const UniqueFd& pipe) {
    std::array<char, 4096> text{};
    const ssize_t got = read(pipe.get(), text.data(), text.size());
    return {text.data(), static_cast<size_t>(std::max<ssize_t>(got, 0))};
}

}  // namespace

FfmpegPass::FfmpegPass(const std::string& program, const FootageFile& file, Abandoned abandoned)
    : abandoned_(std::move(abandoned)) {
    const UniqueFd nothing(checked(open("/dev/null", O_RDONLY | O_CLOEXEC), "/dev/null"));
    const UniqueFd frames = open_pipe(frames_, 0);
    const UniqueFd times = open_pipe(times_, 0);
    const UniqueFd messages = open_pipe(messages_, O_NONBLOCK);  // what does not fit is lost
    fcntl(frames.get(), F_SETPIPE_SZ, 1 << 20);
    child_.emplace(ffmpeg_command(program), std::array{nothing.get(), frames.get(), messages.get(),
                                                       file.fd.get(), times.get()});
}

std::optional<VideoFrame> FfmpegPass::next() {
    if (!format_) {
        const std::optional<std::string> header = read_line();
        if (!header) fail();
        format_.emplace(*header);
    }
    VideoFrame frame{0, std::vector<u8>(format_->frame_bytes())};
    if (!read_line() || !read_fully(frame.samples)) {
        if (count_ == 0) fail();
        return std::nullopt;
    }
    frame.start_ns = last_start_ns_ = std::max(next_start_ns(), last_start_ns_);
    ++count_;
    return frame;
}

bool FfmpegPass::read_fully(std::span<u8> bytes) {
    constexpr int poll_ms = 10;
    while (!bytes.empty()) {
        if (abandoned_()) reject("ffmpeg gave no picture in time");
        const ssize_t got = read(frames_.get(), bytes.data(), bytes.size());
        if (got == 0) return false;
        pollfd readable{frames_.get(), POLLIN, 0};
        if (got > 0)
            bytes = bytes.subspan(static_cast<size_t>(got));
        else
            poll(&readable, 1, poll_ms);
    }
    return true;
}

std::optional<std::string> FfmpegPass::read_line() {
    std::string line;
    for (u8 byte = 0; line.size() < Y4mFormat::longest_line && read_fully({&byte, 1});) {
        if (byte == '\n') return line;
        line += static_cast<char>(byte);
    }
    return std::nullopt;
}

// A frame's time is printed before the frame is written, as "frame:1 pts:40000 pts_time:0.04".
u64 FfmpegPass::next_start_ns() {
    constexpr std::string_view label = " pts:";
    constexpr s64 latest_us = s64{1} << 50;
    constexpr u64 rounding_ns = 1'000'000;
    if (unread_times_.size() < Y4mFormat::longest_line) unread_times_ += waiting_text(times_);
    const size_t at = unread_times_.find(label);
    if (at == std::string::npos) return format().start_ns(count_);
    unread_times_.erase(0, at + label.size());
    const std::optional<s64> us = parse_integer(unread_times_.substr(0, unread_times_.find(' ')));
    if (!us || *us > latest_us || *us < -latest_us) return format().start_ns(count_);
    if (!origin_us_) origin_us_ = us;
    const u64 start = static_cast<u64>(std::max<s64>(*us - *origin_us_, 0)) * 1000;

    // Some containers round times to milliseconds, which would add up from loop to loop.
    const u64 regular = format().start_ns(format().nearest_frame(start));
    return std::max(start, regular) - std::min(start, regular) <= rounding_ns ? regular : start;
}

void FfmpegPass::fail() const {
    const std::string messages = waiting_text(messages_);
    std::string_view cause = std::string_view(messages).substr(0, messages.find('\n'));
    if (cause.find("not on whitelist") != std::string_view::npos)
        reject("it is a playlist, or of another format that is not played");
    if (cause.find("matches no streams") != std::string_view::npos) reject("it has no video");
    if (const size_t end = cause.find("] "); cause.starts_with('[') && end != std::string::npos)
        cause.remove_prefix(end + 2);
    reject("it is no PNG, JPEG or Y4M, and ffmpeg finds no picture in it{}",
           cause.empty() ? "" : ": " + quote(cause));
}

}  // namespace subdevsim
