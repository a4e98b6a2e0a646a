#include "drivers/scene/footage/ffmpeg_video.hpp"

#include "drivers/base/clock.hpp"
#include "drivers/scene/footage/ffmpeg_pass.hpp"

namespace subdevsim {
namespace {

// A sensor's period is rounded down to a nanosecond, so its frames come a little early.
constexpr u64 early_ns = 500'000;

// The last frame lasts one period of the video's nominal rate.
u64 end_ns(const VideoFrame& last, const Y4mFormat& format) {
    return last.start_ns + std::max<u64>(format.start_ns(1), 1);
}

// Follows a video through its passes. Its length is known only after the first.
class FfmpegDecoder {
public:
    FfmpegDecoder(std::string program, std::shared_ptr<const FootageFile> file, Abandoned abandoned)
        : program_(std::move(program)), file_(std::move(file)), abandoned_(std::move(abandoned)) {}

    Image image_at(u64 time_ns) {
        // Starting ffmpeg for every frame would not mend the file.
        if (broken_) reject("it is broken");
        try {
            if (length_ns_ == 0) advance_to(time_ns + early_ns);
            if (length_ns_ != 0) advance_to((time_ns + early_ns) % length_ns_);
        } catch (const std::exception&) {
            broken_ = true;
            pass_.reset();
            next_pass_.reset();
            throw;
        }
        if (!image_) image_ = pass_->format().to_rgb(shown_.samples);
        return *image_;
    }

private:
    // Reads one frame beyond the time, since only that tells when the one before it ends.
    void advance_to(u64 time_ns) {
        if (!pass_ || time_ns < shown_.start_ns) rewind();
        while (coming_ && coming_->start_ns <= time_ns) show(std::move(*coming_));
    }

    void rewind() {
        pass_ = next_pass_ ? std::move(next_pass_) : start_pass();
        show(pass_->next().value());
        next_pass_ = start_pass();  // It waits at the start, so that the loop has no gap.
    }

    void show(VideoFrame frame) {
        shown_ = std::move(frame);
        image_.reset();
        coming_ = pass_->next();
        if (!coming_) length_ns_ = end_ns(shown_, pass_->format());
    }

    std::unique_ptr<FfmpegPass> start_pass() const {
        return std::make_unique<FfmpegPass>(program_, *file_, abandoned_);
    }

    std::string program_;
    std::shared_ptr<const FootageFile> file_;
    Abandoned abandoned_;
    std::unique_ptr<FfmpegPass> pass_;
    std::unique_ptr<FfmpegPass> next_pass_;
    VideoFrame shown_;
    std::optional<Image> image_;
    std::optional<VideoFrame> coming_;
    u64 length_ns_ = 0;
    bool broken_ = false;
};

// The first frames of a video.
struct Clip {
    Y4mFormat format;
    std::vector<VideoFrame> frames;
    bool is_whole = false;
};

Clip read_opening(const std::string& program, const FootageFile& file) {
    constexpr size_t most_bytes = 16 << 20;
    constexpr size_t most_frames = 4096;
    u64 deadline = monotonic_ns() + 10 * ns_per_second;
    FfmpegPass pass(program, file, [&deadline] { return monotonic_ns() > deadline; });
    VideoFrame first = pass.next().value();
    Clip clip{pass.format(), {std::move(first)}};
    deadline = monotonic_ns() + ns_per_second;
    try {
        while (clip.frames.size() < std::min(most_bytes / clip.format.frame_bytes(), most_frames)) {
            std::optional<VideoFrame> frame = pass.next();
            clip.is_whole = !frame;
            if (!frame) break;
            clip.frames.push_back(std::move(*frame));
        }
    } catch (const std::runtime_error&) {
        clip.is_whole = false;  // A slow decoder can still play it.
    }
    return clip;
}

// ffmpeg takes longer to start than a short clip takes to play.
Reel memory_reel(const std::shared_ptr<const Clip>& clip) {
    Reel reel;
    reel.position = [clip](u32 /*frame*/, u64 time_ns) {
        const u64 within = (time_ns + early_ns) % end_ns(clip->frames.back(), clip->format);
        const auto after =
            std::ranges::upper_bound(clip->frames, within, {}, &VideoFrame::start_ns);
        return static_cast<u64>(after - clip->frames.begin() - 1);
    };
    reel.make_decoder = [clip](const Abandoned&) {
        return [clip](u64 frame, Size) { return clip->format.to_rgb(clip->frames[frame].samples); };
    };
    return reel;
}

Reel streaming_reel(const std::string& program, const std::shared_ptr<const FootageFile>& file) {
    Reel reel;
    reel.position = [](u32 /*frame*/, u64 time_ns) { return time_ns; };
    reel.make_decoder = [program, file](const Abandoned& abandoned) {
        return [decoder = std::make_shared<FfmpegDecoder>(program, file, abandoned)](
                   u64 time_ns, Size) { return decoder->image_at(time_ns); };
    };
    reel.sequential = true;
    return reel;
}

}  // namespace

Reel ffmpeg_reel(const std::shared_ptr<const FootageFile>& file) {
    const std::optional<std::string> program = find_in_path("ffmpeg");
    if (!program) reject("it is no PNG, JPEG or Y4M, and there is no ffmpeg in PATH to decode it");
    const auto clip = std::make_shared<const Clip>(read_opening(*program, *file));
    Reel reel = clip->is_whole ? memory_reel(clip) : streaming_reel(*program, file);
    reel.first = clip->format.to_rgb(clip->frames.front().samples);
    return reel;
}

}  // namespace subdevsim
