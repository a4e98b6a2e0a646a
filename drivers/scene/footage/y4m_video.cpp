#include "drivers/scene/footage/y4m_video.hpp"

#include "drivers/base/clock.hpp"
#include "drivers/scene/footage/y4m_format.hpp"

namespace subdevsim {
namespace {

// With its newline; empty if there is none within reach.
std::string y4m_line(const FootageFile& file, u64 offset) {
    const std::string text = read_text(file, offset, Y4mFormat::longest_line);
    return text.substr(0, text.find('\n') + 1);
}

class Y4mFile {
public:
    explicit Y4mFile(std::shared_ptr<const FootageFile> file)
        : file_(std::move(file)),
          start_(y4m_line(*file_, 0).size()),
          format_(trim(y4m_line(*file_, 0))),
          cursor_{0, start_} {
        count_frames();
    }

    // A sensor's period is rounded down to a nanosecond, so its frames come a little early.
    u64 frame_at(u64 time_ns) const {
        const double frames = static_cast<double>(time_ns) * format_.rate.value() / ns_per_second;
        return static_cast<u64>(frames + 1.0 / 64) % count_;
    }

    Rows decode(u64 frame) {
        if (stride_ != 0)
            cursor_ = {frame, start_ + frame * stride_};
        else if (frame < cursor_.frame)
            cursor_ = {0, start_};
        while (cursor_.frame < frame) cursor_ = after(cursor_);
        // Images recycle their memory, which costs less than fresh pages.
        const Image samples({Encoding::data}, {static_cast<u32>(format_.frame_bytes()), 1});
        if (read_bytes(*file_, samples_offset(cursor_), {samples.data(), format_.frame_bytes()}) <
            format_.frame_bytes())
            reject("it is cut short");
        return format_.rgb_rows(samples);
    }

private:
    struct Place {
        u64 frame;
        u64 offset;
    };

    u64 samples_offset(Place place) const {
        const std::string line = y4m_line(*file_, place.offset);
        if (!line.starts_with(Y4mFormat::frame_signature))
            reject("its frame {} does not start with FRAME", place.frame);
        return place.offset + line.size();
    }

    Place after(Place place) const {
        return {place.frame + 1, samples_offset(place) + format_.frame_bytes()};
    }

    // Frames' headers may differ in length, but hardly ever do. If the first is as short as can
    // be, and the last is where that puts it, the file need not be walked.
    void count_frames() {
        const u64 length = file_length(*file_);
        if (length <= start_) reject("it has no frames");
        const u64 stride = Y4mFormat::frame_signature.size() + 1 + format_.frame_bytes();
        const auto is_bare = [&](u64 offset) { return y4m_line(*file_, offset) == "FRAME\n"; };
        if ((length - start_) % stride == 0 && is_bare(start_) && is_bare(length - stride)) {
            stride_ = stride;
            count_ = (length - start_) / stride;
            return;
        }
        Place place{0, start_};
        while (place.offset < length) place = after(place);
        if (place.offset > length) reject("it is cut short in frame {}", place.frame - 1);
        count_ = place.frame;
    }

    std::shared_ptr<const FootageFile> file_;
    u64 start_;
    Y4mFormat format_;
    Place cursor_;
    u64 count_ = 0;
    u64 stride_ = 0;  // or 0, if frames differ in length
};

}  // namespace

bool is_y4m(const FootageFile& file) {
    return read_text(file, 0, Y4mFormat::signature.size()) == Y4mFormat::signature;
}

Reel y4m_reel(const std::shared_ptr<const FootageFile>& file) {
    const Y4mFile video(file);
    Reel reel;
    reel.position = [video](u32 /*frame*/, u64 time_ns) { return video.frame_at(time_ns); };
    reel.make_decoder = [video](const Abandoned&) {
        return [own = Y4mFile(video)](u64 frame, Size) mutable { return own.decode(frame); };
    };
    reel.first = Y4mFile(video).decode(0).whole();
    return reel;
}

}  // namespace subdevsim
