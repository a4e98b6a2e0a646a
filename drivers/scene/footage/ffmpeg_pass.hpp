#pragma once

#include "drivers/scene/footage/child_process.hpp"
#include "drivers/scene/footage/reading.hpp"
#include "drivers/scene/footage/y4m_format.hpp"

namespace subdevsim {

struct VideoFrame {
    u64 start_ns = 0;  // 0 for the first, and never less than that of the one before
    std::vector<u8> samples;
};

// One run of ffmpeg through a video. It writes the frames as Y4M, and their times to another pipe.
class FfmpegPass {
public:
    FfmpegPass(const std::string& program, const FootageFile& file, Abandoned abandoned);

    // Nothing at the video's end. Throws std::runtime_error if there is not even one frame.
    std::optional<VideoFrame> next();
    // Known once there is a frame.
    const Y4mFormat& format() const { return format_.value(); }

private:
    bool read_fully(std::span<u8> bytes);
    std::optional<std::string> read_line();
    u64 next_start_ns();
    [[noreturn]] void fail() const;

    Abandoned abandoned_;
    UniqueFd frames_;
    UniqueFd times_;
    UniqueFd messages_;
    std::optional<ChildProcess> child_;
    std::optional<Y4mFormat> format_;
    std::string unread_times_;
    std::optional<s64> origin_us_;
    u64 count_ = 0;
    u64 last_start_ns_ = 0;
};

}  // namespace subdevsim
