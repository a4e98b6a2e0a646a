// An input is a PNG, a JPEG or a Y4M file, or else what ffmpeg might write to its two pipes.
#include "drivers/base/clock.hpp"
#include "drivers/scene/footage/ffmpeg_video.hpp"
#include "drivers/scene/footage/photo.hpp"
#include "drivers/scene/footage/y4m_video.hpp"
#include "tests/fuzz/footage_samples.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

constexpr std::string_view ffmpeg_times_start = "frame:";
constexpr Size sensor_sizes[] = {{1, 1}, {33, 18}};

// Returns nothing if the reader refuses the file. Any exception but that is a finding.
template <class Read>
auto unless_refused(const Read& read) -> std::optional<decltype(read())> {
    try {
        return read();
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
}

void check_image(const Image& image) {
    require(image.size().area() > 0, "a picture has pixels");
    const u32 corner = image.row<u32>(image.size().height - 1)[image.size().width - 1];
    require(corner >> 24 == 0xff, "a picture is opaque");
}

void check_fills_sensors(const Footage& footage) {
    for (const Size size : sensor_sizes)
        require(footage.picture(size, 0, 0)->image().size() == size, "footage fills the sensor");
}

std::vector<FootageFile> copies_of(const std::string& bytes, size_t count) {
    std::vector<FootageFile> files(count);
    for (FootageFile& file : files) file = file_with(as_input(bytes));
    return files;
}

// Playback would hide a decoder's failure, so the reel is played here, forwards and back.
void play_reel(const Reel& reel) {
    check_image(reel.first);
    const Reel::Decoder decode = reel.make_decoder([] { return false; });
    constexpr u64 ten_years_ns = u64{3650} * 86'400 * ns_per_second;
    u32 frame = 0;
    for (const u64 time_ns : {ns_per_second / 15, ns_per_second / 30, u64{0}, ten_years_ns})
        check_image(decode(reel.position(++frame, time_ns), sensor_sizes[0]).whole());
}

void read_photo(std::string bytes) {
    const bool is_png = bytes.starts_with("\x89PNG");
    if (is_png) mend_png_checksums(bytes);
    const FootageFile file = file_with(as_input(bytes));
    const auto image = unless_refused([&] { return decode_photo(file); });
    if (!image) return;
    check_image(*image);
    ++reach.goals[is_png ? "a PNG" : "a JPEG"];
    // A few bytes can make a huge picture, which is decoded only once.
    if (image->size().area() > size_t{512} * 512) return;
    decode_photo(file, {{}, {}, true});
    check_fills_sensors(*Footage::load(copies_of(bytes, 1)));
    play_reel(photo_reel(copies_of(bytes, 2)));
    if (!is_png) return;
    check_fills_sensors(*Footage::load_plain_png(file));
    const Size stored = decode_plain_png(file).size();
    require(stored.area() == image->size().area(), "turning a picture keeps its pixels");
    if (stored != image->size()) ++reach.goals["a turn by EXIF"];
}

void fuzz_footage(std::span<const u8> input) {
    // No input can start the real program.
    static const int path_is_set = setenv("PATH", TEST_SOURCE_DIR "/tests/fuzz/programs", 1);
    require(path_is_set == 0, "ffmpeg has its stand-in");

    const std::string bytes(input.begin(), input.end());
    const auto file = std::make_shared<const FootageFile>(file_with(input));
    if (is_photo(*file)) {
        read_photo(bytes);
    } else if (is_y4m(*file)) {
        if (!unless_refused([&] { return y4m_reel(file); })) return;
        // A file that is not walked may turn out to be broken in the middle.
        unless_refused([&] {
            play_reel(y4m_reel(file));
            return ++reach.goals["a Y4M video"];
        });
        check_fills_sensors(*Footage::load(copies_of(bytes, 1)));
    } else if (bytes.starts_with(ffmpeg_times_start)) {
        const auto reel = unless_refused([&] { return ffmpeg_reel(file); });
        // One that took over a second to read would be played in real time.
        if (!reel || reel->sequential) return;
        play_reel(*reel);
        ++reach.goals["a video from ffmpeg"];
    }
}

std::vector<std::string> footage_seeds() {
    std::vector<std::string> seeds = footage_samples();
    for (const std::string times :
         {"frame:0 pts:0 pts_time:0 frame:1 pts:33000 pts_time:0.033 frame:2 pts:500000 \n",
          "frame:0 pts:-40000 frame:1 pts:NOPTS \n"})
        seeds.push_back(times + footage_samples().back());
    seeds.push_back("frame:\nYUV4MPEG2 W1 H1 F30:1 Cmono\nFRAME\n1FRAME\n2FRAME\n3");
    return seeds;
}

}  // namespace

Target footage_target() {
    return {"footage",
            fuzz_footage,
            footage_seeds,
            {"a PNG", "a JPEG", "a turn by EXIF", "a Y4M video", "a video from ffmpeg"}};
}

}  // namespace subdevsim::fuzz
