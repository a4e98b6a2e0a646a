#include "drivers/scene/footage/ffmpeg_video.hpp"

#include <deque>

#include "drivers/base/clock.hpp"
#include "drivers/scene/footage/ffmpeg_pass.hpp"

namespace subdevsim {
namespace {

// Follows a video through its passes. Its length is known only after the first.
class FfmpegDecoder {
public:
    FfmpegDecoder(std::string program, std::shared_ptr<const FootageFile> file, Abandoned abandoned)
        : program_(std::move(program)), file_(std::move(file)), abandoned_(std::move(abandoned)) {}

    Image image_at(u64 time_ns) {
        // Starting ffmpeg for every frame would not mend the file.
        if (broken_) reject("it is broken");
        try {
            return seek(time_ns + early_ns);
        } catch (const std::exception&) {
            broken_ = true;
            pass_.reset();
            next_pass_.reset();
            throw;
        }
    }

private:
    // A sensor's period is rounded down to a nanosecond, so its frames come a little early.
    static constexpr u64 early_ns = 500'000;
    // A clip this small stays in memory, since ffmpeg takes longer to start than it takes to play.
    static constexpr size_t most_kept_bytes = 16 << 20;

    Image seek(u64 time_ns) {
        if (length_ns_ == 0) advance_to(time_ns);
        if (length_ns_ != 0) advance_to(time_ns %= length_ns_);
        const auto after = std::ranges::upper_bound(frames_, time_ns, {}, &VideoFrame::start_ns);
        const VideoFrame& frame = *std::prev(after);
        if (shown_ns_ != frame.start_ns) shown_ = format_.value().to_rgb(frame.samples);
        shown_ns_ = frame.start_ns;
        return shown_;
    }

    // Reads one frame beyond the time, since only that tells when the one before it ends.
    void advance_to(u64 time_ns) {
        if (frames_.empty() || time_ns < frames_.front().start_ns) rewind();
        while (pass_ && frames_.back().start_ns <= time_ns) {
            if (std::optional<VideoFrame> frame = pass_->next())
                append(std::move(*frame));
            else
                end_pass();
        }
    }

    void rewind() {
        frames_.clear();
        pass_ = next_pass_ ? std::move(next_pass_) : start_pass();
        frames_.push_back(pass_->next().value());
        format_ = pass_->format();
    }

    void append(VideoFrame frame) {
        frame.start_ns = std::max(frame.start_ns, frames_.back().start_ns + 1);
        frames_.push_back(std::move(frame));
        const size_t frame_cost = std::max<size_t>(frames_.back().samples.size(), 4096);
        if (frames_.front().start_ns == 0 && frames_.size() * frame_cost <= most_kept_bytes) return;
        while (frames_.size() > 2) frames_.pop_front();
        // It waits at the start, so that the loop has no gap.
        if (!next_pass_) next_pass_ = start_pass();
    }

    // The last frame lasts one period of the video's nominal rate.
    void end_pass() {
        length_ns_ = frames_.back().start_ns + std::max<u64>(pass_->format().start_ns(1), 1);
        pass_.reset();
    }

    std::unique_ptr<FfmpegPass> start_pass() const {
        return std::make_unique<FfmpegPass>(program_, *file_, abandoned_);
    }

    std::string program_;
    std::shared_ptr<const FootageFile> file_;
    Abandoned abandoned_;
    std::unique_ptr<FfmpegPass> pass_;
    std::unique_ptr<FfmpegPass> next_pass_;
    std::optional<Y4mFormat> format_;
    std::deque<VideoFrame> frames_;
    u64 length_ns_ = 0;
    Image shown_;
    std::optional<u64> shown_ns_;
    bool broken_ = false;
};

Image first_image(const std::string& program, const FootageFile& file) {
    const u64 deadline = monotonic_ns() + 10 * ns_per_second;
    FfmpegPass pass(program, file, [deadline] { return monotonic_ns() > deadline; });
    const VideoFrame frame = pass.next().value();
    return pass.format().to_rgb(frame.samples);
}

}  // namespace

Reel ffmpeg_reel(const std::shared_ptr<const FootageFile>& file) {
    const std::optional<std::string> program = find_in_path("ffmpeg");
    if (!program) reject("it is no PNG, JPEG or Y4M, and there is no ffmpeg in PATH to decode it");
    Reel reel;
    reel.position = [](u32 /*frame*/, u64 time_ns) { return time_ns; };
    reel.make_decoder = [program = *program, file](const Abandoned& abandoned) {
        return [decoder = std::make_shared<FfmpegDecoder>(program, file, abandoned)](
                   u64 time_ns, Size) { return decoder->image_at(time_ns); };
    };
    reel.first = first_image(*program, *file);
    reel.sequential = true;
    return reel;
}

}  // namespace subdevsim
