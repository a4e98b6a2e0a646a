// Makes seeded random calls on the vimc at /dev/media0, and prints each with its answer. The calls
// depend on the seed alone, so two devices that behave alike print the same.
#include <fcntl.h>
#include <fmt/core.h>
#include <linux/udmabuf.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <array>
#include <cstring>
#include <optional>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "drivers/base/unique_fd.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

constexpr u32 capture = V4L2_BUF_TYPE_VIDEO_CAPTURE;
constexpr u32 active = V4L2_SUBDEV_FORMAT_ACTIVE;
// Buffers have a fixed address and descriptor, because answers repeat them.
constexpr unsigned long user_memory = 0x2'0000'0000;
constexpr int dma_buf = 100;
constexpr u32 memory_size = 1 << 20;

// The numbers of the nodes.
enum : u32 { sensor_a, sensor_b, debayer_a, debayer_b, rgb_input, scaler, subdev_count = 8 };
enum : u32 { raw_capture_0, raw_capture_1, rgb_capture, video_count };

// An argument as 32-bit words, without the zeros at its end.
template <class Argument>
std::string words(const Argument& argument) {
    std::vector<u32> values(sizeof argument / 4);
    std::memcpy(values.data(), &argument, sizeof argument);
    while (!values.empty() && values.back() == 0) values.pop_back();
    std::string text;
    for (const u32 value : values) text += fmt::format(" {:x}", value);
    return text;
}

// Whether a frame has arrived yet is a matter of time, and so is all that it brings along.
std::string words(v4l2_buffer buffer) {
    if (buffer.flags & V4L2_BUF_FLAG_DONE)
        buffer.flags ^= V4L2_BUF_FLAG_DONE | V4L2_BUF_FLAG_QUEUED;
    // The kernel leaves the rest of this union as the caller had it.
    if (buffer.memory != V4L2_MEMORY_USERPTR) buffer.m.userptr &= 0xffffffff;
    buffer.timestamp = {};
    buffer.sequence = buffer.bytesused = buffer.field = 0;
    return words<v4l2_buffer>(buffer);
}

std::string words(const v4l2_ext_controls& list) {
    std::string text = fmt::format(" {:x} error_idx={}", list.which, list.error_idx);
    for (u32 i = 0; i < list.count; ++i)
        text += fmt::format(" {:x}={}", +list.controls[i].id, +list.controls[i].value);
    return text;
}

std::string words(v4l2_event event) {
    event.timestamp = {};
    return words<v4l2_event>(event);
}

std::string words(v4l2_exportbuffer exported) {
    exported.fd = 0;
    return words<v4l2_exportbuffer>(exported);
}

class File {
public:
    explicit File(std::string path) : path_(std::move(path)) { reopen(); }

    void reopen() {
        fmt::print("{} open\n", path_);
        fd_.reset();
        fd_.reset(checked(open(path_.c_str(), O_RDWR | O_NONBLOCK), "cannot open " + path_));
    }

    // Returns the answer, or nothing after an error.
    template <class Argument>
    std::optional<Argument> call(const char* name, u32 request, Argument argument) const {
        const std::string question = words(argument);
        const int error = ioctl(fd_.get(), request, &argument) == 0 ? 0 : errno;
        const bool answered = !error || std::is_same_v<Argument, v4l2_ext_controls>;
        fmt::print("{} {}{} => {}{}\n", path_, name, question,
                   error ? strerrorname_np(error) : "OK", answered ? words(argument) : "");
        return error ? std::nullopt : std::optional(argument);
    }

    // Gives a frame time to arrive, if one is due.
    void await_frame() const {
        bool due = false;
        for (u32 index = 0; index < VIDEO_MAX_FRAME; ++index) {
            v4l2_buffer buffer{.index = index, .type = capture};
            due |= ioctl(fd_.get(), VIDIOC_QUERYBUF, &buffer) == 0 &&
                   (buffer.flags & V4L2_BUF_FLAG_QUEUED);
        }
        pollfd waiting{fd_.get(), POLLIN, 0};
        poll(&waiting, 1, due ? 5000 : 0);
        fmt::print("{} poll => {:x}\n", path_, waiting.revents);
    }

private:
    std::string path_;
    UniqueFd fd_;
};

#define CALL(file, request, ...) (file).call(#request, request, __VA_ARGS__)

class Caller {
public:
    explicit Caller(u32 seed) : random_(seed) {
        for (u32 i = 0; i < subdev_count; ++i)
            subdevs_.emplace_back(fmt::format("/dev/v4l-subdev{}", i));
        // Each video node twice, for the rules of ownership.
        for (u32 i = 0; i < 2 * video_count; ++i)
            videos_.emplace_back(fmt::format("/dev/video{}", i % video_count));
    }

    void step() {
        constexpr std::array kinds = {
            &Caller::pad_format, &Caller::selection,    &Caller::enumeration, &Caller::control,
            &Caller::link,       &Caller::video_format, &Caller::allocation,  &Caller::buffer,
            &Caller::buffer,     &Caller::streaming,    &Caller::event};
        if (one_in(40))
            start_pipeline();
        else
            (this->*kinds[below(kinds.size())])();
    }

private:
    u32 below(size_t limit) { return static_cast<u32>(random_() % limit); }
    bool one_in(u32 count) { return below(count) == 0; }
    u32 pick(std::initializer_list<u32> values) { return values.begin()[below(values.size())]; }
    u32 mostly(u32 usual, u32 limit) { return one_in(12) ? below(limit) : usual; }

    File& subdev() { return subdevs_[below(subdev_count)]; }
    File& video() { return videos_[mostly(below(video_count), 2 * video_count)]; }
    u32 pad() { return mostly(below(2), 4); }
    u32 which() { return mostly(below(2), 4); }
    u32 type() { return mostly(capture, 15); }
    u32 memory() { return mostly(usual_memory_, 6); }
    u32 index() { return mostly(below(4), 40); }
    u32 small_length() { return pick({32, 48, below(70)}); }
    u32 length() { return one_in(4) ? pick({0, 2161, 4097, ~0U, below(5000)}) : small_length(); }
    s32 offset() {
        return static_cast<s32>(pick({0, below(40), below(5000)})) - (one_in(6) ? 20 : 0);
    }
    u32 colour() { return one_in(3) ? below(16) : 0; }

    // Never 0, which the module takes for a code because its table is padded with zeros.
    u32 code() {
        return pick({MEDIA_BUS_FMT_RGB888_1X24, MEDIA_BUS_FMT_SBGGR8_1X8, 0x1001 + below(0x20),
                     0x3001 + below(0x20), 0x2001 + below(0x1000)});
    }

    u32 fourcc() {
        return pick({V4L2_PIX_FMT_RGB24, V4L2_PIX_FMT_BGR24, V4L2_PIX_FMT_ARGB32,
                     V4L2_PIX_FMT_SBGGR8, V4L2_PIX_FMT_SGRBG10, V4L2_PIX_FMT_SRGGB12,
                     V4L2_PIX_FMT_SGBRG10ALAW8, V4L2_PIX_FMT_SGRBG10DPCM8, V4L2_PIX_FMT_YUYV, 0});
    }

    u32 control_id() {
        return pick({V4L2_CID_BRIGHTNESS + below(5), V4L2_CID_HFLIP + below(2), 0xf0f000 + below(4),
                     V4L2_CID_FOCUS_ABSOLUTE, pick({0, V4L2_CID_USER_CLASS, 0xf00001})});
    }

    s32 control_value() { return static_cast<s32>(pick({below(4), below(30), below(1500) - 300})); }

    void pad_format() {
        const File& file = subdev();
        uapi::SubdevFormat arg{which(), pad(), {}, mostly(0, 3)};
        if (one_in(3)) {
            CALL(file, VIDIOC_SUBDEV_G_FMT, arg);
            return;
        }
        arg.format = {length(), length(), code(), one_in(3) ? below(10) : 0, colour()};
        arg.format.ycbcr_enc = static_cast<u16>(colour());
        arg.format.quantization = static_cast<u16>(colour());
        arg.format.xfer_func = static_cast<u16>(colour());
        CALL(file, VIDIOC_SUBDEV_S_FMT, arg);
    }

    void selection() {
        const File& file = one_in(6) ? subdev() : subdevs_[scaler];
        const u32 target = pick({V4L2_SEL_TGT_CROP, below(4), V4L2_SEL_TGT_COMPOSE + below(3)});
        const v4l2_rect rect{offset(), offset(), below(90), below(90)};
        const uapi::SubdevSelection arg{which(), mostly(0, 3), target, mostly(0, 8), rect};
        const uapi::SubdevCrop crop{arg.which, arg.pad, rect};
        switch (below(6)) {
        case 0:
            CALL(file, VIDIOC_SUBDEV_G_CROP, crop);
            break;
        case 1:
            CALL(file, VIDIOC_SUBDEV_S_CROP, crop);
            break;
        case 2:
            CALL(file, VIDIOC_SUBDEV_G_SELECTION, arg);
            break;
        default:
            CALL(file, VIDIOC_SUBDEV_S_SELECTION, arg);
        }
    }

    void enumeration() {
        const File& file = subdev();
        switch (below(7)) {
        case 0:
        case 1:
            CALL(file, VIDIOC_SUBDEV_ENUM_MBUS_CODE,
                 uapi::SubdevCodeEnum{pad(), below(34), 0, which()});
            break;
        case 2:
        case 3:
            CALL(file, VIDIOC_SUBDEV_ENUM_FRAME_SIZE,
                 uapi::SubdevSizeEnum{mostly(0, 3), pad(), code(), 0, 0, 0, 0, which()});
            break;
        case 4:
            CALL(file, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL,
                 uapi::SubdevIntervalEnum{0, pad(), code(), 640, 480, {}, which()});
            break;
        case 5:
            CALL(file, VIDIOC_SUBDEV_G_FRAME_INTERVAL, uapi::SubdevInterval{pad()});
            break;
        default:
            CALL(file, uapi::subdev_s_client_cap, uapi::SubdevClientCap{below(8)});
            CALL(file, uapi::subdev_g_routing, uapi::SubdevRouting{which()});
        }
    }

    void control() {
        const File& file = one_in(12) ? video() : subdev();
        const u32 id = control_id();
        const u32 next = one_in(2) ? V4L2_CTRL_FLAG_NEXT_CTRL : 0;
        std::vector<v4l2_ext_control> entries(below(4));
        for (auto& entry : entries) {
            entry.id = control_id();
            entry.value = control_value();
        }
        v4l2_ext_controls list{};
        list.which =
            one_in(3) ? pick({V4L2_CTRL_WHICH_DEF_VAL, V4L2_CTRL_CLASS_USER, 0xf00000}) : 0;
        list.count = static_cast<u32>(entries.size());
        list.controls = entries.data();
        switch (below(8)) {
        case 0:
            CALL(file, VIDIOC_QUERYCTRL, v4l2_queryctrl{id | next});
            break;
        case 1:
            CALL(file, VIDIOC_QUERY_EXT_CTRL, v4l2_query_ext_ctrl{id | next});
            break;
        case 2:
            CALL(file, VIDIOC_QUERYMENU, v4l2_querymenu{id, below(24)});
            break;
        case 3:
            CALL(file, VIDIOC_G_CTRL, v4l2_control{id});
            break;
        case 4:
            CALL(file, VIDIOC_S_CTRL, v4l2_control{id, control_value()});
            break;
        case 5:
            CALL(file, VIDIOC_G_EXT_CTRLS, list);
            break;
        case 6:
            CALL(file, VIDIOC_TRY_EXT_CTRLS, list);
            break;
        default:
            CALL(file, VIDIOC_S_EXT_CTRLS, list);
        }
    }

    void event() {
        const File& file = one_in(12) ? video() : subdev();
        const v4l2_event_subscription arg{mostly(V4L2_EVENT_CTRL, 7), control_id(), below(4)};
        switch (below(4)) {
        case 0:
            CALL(file, VIDIOC_SUBSCRIBE_EVENT, arg);
            break;
        case 1:
            CALL(file, VIDIOC_UNSUBSCRIBE_EVENT, arg);
            break;
        default:
            CALL(file, VIDIOC_DQEVENT, v4l2_event{});
        }
    }

    // The three links into the scaler are the only ones that can change.
    static media_link_desc scaler_link(u32 source, u32 flags) {
        constexpr media_pad_desc sources[] = {{5, 1}, {8, 1}, {19, 0}};
        return {sources[source], {21, 0}, flags};
    }

    void link() {
        media_link_desc arg = scaler_link(below(3), 0);
        arg.flags = mostly(below(2), 8);
        if (one_in(6)) arg = {{1, 0}, {pick({5, 8, 11, 99}), 0}, below(4)};
        if (one_in(12)) arg.sink.index = static_cast<u16>(below(3));
        CALL(media_, MEDIA_IOC_SETUP_LINK, arg);
    }

    static v4l2_format format_of(u32 type, const v4l2_pix_format& pix) {
        v4l2_format format;
        std::memset(&format, 0, sizeof format);
        format.type = type;
        format.fmt.pix = pix;
        return format;
    }

    v4l2_pix_format pixel_format() {
        v4l2_pix_format pix{small_length(), small_length(), fourcc(), one_in(3) ? below(10) : 0,
                            mostly(0, 999), mostly(0, 999), colour()};
        pix.priv = mostly(V4L2_PIX_FMT_PRIV_MAGIC, 2);
        pix.ycbcr_enc = colour();
        pix.quantization = colour();
        pix.xfer_func = colour();
        return pix;
    }

    void video_format() {
        const File& file = video();
        v4l2_pix_format pix = pixel_format();
        switch (below(7)) {
        case 0:
            CALL(file, VIDIOC_G_FMT, format_of(type(), {}));
            break;
        case 1:
            pix.width = length();
            pix.height = length();
            CALL(file, VIDIOC_TRY_FMT, format_of(type(), pix));
            break;
        case 2:
            CALL(file, VIDIOC_ENUM_FMT, v4l2_fmtdesc{below(25), type()});
            break;
        case 3:
            CALL(file, VIDIOC_ENUM_FMT, v4l2_fmtdesc{mostly(0, 3), type(), 0, {}, 0, code()});
            break;
        case 4:
            CALL(file, VIDIOC_ENUM_FRAMESIZES, v4l2_frmsizeenum{mostly(0, 3), fourcc()});
            break;
        default:
            CALL(file, VIDIOC_S_FMT, format_of(type(), pix));
        }
    }

    void allocation() {
        File& file = video();
        const u32 count = mostly(below(4), 40);
        v4l2_pix_format pix = pixel_format();
        pix.sizeimage = pick({0, 2000, 20'000, 20'000});
        switch (below(6)) {
        case 0:
            file.reopen();
            break;
        case 1:
            CALL(file, VIDIOC_CREATE_BUFS,
                 uapi::CreateBuffers{0, count, memory(), format_of(type(), pix)});
            break;
        case 2:
            CALL(file, uapi::remove_bufs, uapi::RemoveBuffers{index(), count, type()});
            break;
        default:
            CALL(file, VIDIOC_REQBUFS, v4l2_requestbuffers{count, type(), memory()});
        }
    }

    static v4l2_buffer buffer_of(u32 index, u32 type, u32 memory, u32 length) {
        v4l2_buffer buffer;
        std::memset(&buffer, 0, sizeof buffer);
        buffer.index = index;
        buffer.type = type;
        buffer.memory = memory;
        buffer.length = length;
        if (memory == V4L2_MEMORY_USERPTR) buffer.m.userptr = user_memory;
        if (memory == V4L2_MEMORY_DMABUF) buffer.m.fd = dma_buf;
        return buffer;
    }

    void buffer() {
        const File& file = video();
        const std::array fields{index(), type(), memory(), mostly(memory_size, 3000)};
        const v4l2_buffer arg = std::apply(buffer_of, fields);
        switch (below(7)) {
        case 0:
            CALL(file, VIDIOC_QUERYBUF, arg);
            break;
        case 1:
            CALL(file, VIDIOC_PREPARE_BUF, arg);
            break;
        case 2:
            if (const auto exported =
                    CALL(file, VIDIOC_EXPBUF, v4l2_exportbuffer{arg.type, arg.index, mostly(0, 2)}))
                const UniqueFd closed(exported->fd);
            break;
        case 3:
            file.await_frame();
            if (const auto done = CALL(file, VIDIOC_DQBUF, arg))
                fmt::print("{} bytes, field {}\n", done->bytesused, done->field);
            break;
        default:
            CALL(file, VIDIOC_QBUF, arg);
        }
    }

    void streaming() {
        const File& file = video();
        if (one_in(2))
            CALL(file, VIDIOC_STREAMON, type());
        else
            CALL(file, VIDIOC_STREAMOFF, type());
    }

    // Chance alone would hardly ever give a valid pipeline. Some get one more random change.
    void start_pipeline() {
        const u32 side = pick({32, 48});
        const auto set = [&](u32 node, u32 bus_code) {
            CALL(subdevs_[node], VIDIOC_SUBDEV_S_FMT,
                 uapi::SubdevFormat{active, 0, {side, side, bus_code}});
        };
        for (const u32 node : {sensor_a, sensor_b, debayer_a, debayer_b})
            set(node, MEDIA_BUS_FMT_SBGGR8_1X8);
        for (const u32 node : {rgb_input, scaler}) set(node, MEDIA_BUS_FMT_RGB888_1X24);
        const u32 source = below(3);
        for (u32 i = 0; i < 3; ++i)
            CALL(media_, MEDIA_IOC_SETUP_LINK,
                 scaler_link(i, i == source ? MEDIA_LNK_FL_ENABLED : 0));

        usual_memory_ = V4L2_MEMORY_MMAP + pick({0, 0, 1, 3});
        const u32 chosen = below(video_count);
        for (u32 node = 0; node < video_count; ++node) {
            if (node == chosen || one_in(2)) videos_[node].reopen();
            const u32 pixels = node == rgb_capture ? V4L2_PIX_FMT_RGB24 : V4L2_PIX_FMT_SBGGR8;
            CALL(videos_[node], VIDIOC_S_FMT, format_of(capture, {side, side, pixels}));
        }
        if (one_in(3)) pad_format();
        if (one_in(3)) video_format();
        const File& file = videos_[chosen];
        CALL(file, VIDIOC_REQBUFS, v4l2_requestbuffers{3, capture, usual_memory_});
        for (u32 i = below(4); i-- > 0;)
            CALL(file, VIDIOC_QBUF, buffer_of(i, capture, usual_memory_, memory_size));
        CALL(file, VIDIOC_STREAMON, capture);
    }

    std::mt19937 random_;
    File media_{"/dev/media0"};
    std::vector<File> subdevs_;
    std::vector<File> videos_;
    u32 usual_memory_ = V4L2_MEMORY_MMAP;
};

void provide_buffer_memory() {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    if (mmap(reinterpret_cast<void*>(user_memory), memory_size, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0) == MAP_FAILED)
        checked(-1, "mmap");
    const UniqueFd memory(checked(memfd_create("frame", MFD_ALLOW_SEALING), "memfd_create"));
    checked(ftruncate(memory.get(), memory_size), "ftruncate");
    checked(fcntl(memory.get(), F_ADD_SEALS, F_SEAL_SHRINK), "F_ADD_SEALS");
    const UniqueFd maker(checked(open("/dev/udmabuf", O_RDWR), "cannot open /dev/udmabuf"));
    udmabuf_create request{static_cast<u32>(memory.get()), 0, 0, memory_size};
    const UniqueFd made(checked(ioctl(maker.get(), UDMABUF_CREATE, &request), "UDMABUF_CREATE"));
    checked(dup2(made.get(), dma_buf), "dup2");
}

}  // namespace
}  // namespace subdevsim

int main(int argc, char** argv) try {
    if (argc != 3) throw std::runtime_error("usage: vimc_calls SEED STEPS");
    subdevsim::provide_buffer_memory();
    subdevsim::Caller caller(static_cast<subdevsim::u32>(std::stoul(argv[1])));
    for (int steps = std::stoi(argv[2]); steps > 0; --steps) caller.step();
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
