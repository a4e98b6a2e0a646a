#include "drivers/rpi/vc4/isp_controls.hpp"

#include <algorithm>
#include <cstring>

#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/video/buffer_memory.hpp"
#include "uapi/bcm2835_isp.hpp"

namespace subdevsim::vc4 {
namespace {

namespace bcm2835 = uapi::bcm2835;

struct BlockControl {
    u32 id;
    const char* name;
    u32 bytes;
    u32 flags = 0;
};

constexpr BlockControl block_controls[] = {
    {bcm2835::cid_matrix, "Colour Correction Matrix", sizeof(bcm2835::Matrix)},
    {bcm2835::cid_lens_shading, "Lens Shading", sizeof(bcm2835::LensShading),
     V4L2_CTRL_FLAG_EXECUTE_ON_WRITE},
    {bcm2835::cid_black_level, "Black Level", sizeof(bcm2835::BlackLevel)},
    {bcm2835::cid_green_equalisation, "Green Equalisation", 16},
    {bcm2835::cid_gamma, "Gamma", sizeof(bcm2835::Gamma)},
    {bcm2835::cid_denoise, "Denoise", 24},
    {bcm2835::cid_sharpen, "Sharpen", 28},
    {bcm2835::cid_defective_pixels, "Defective Pixel Correction", 8},
    {bcm2835::cid_color_denoise, "Colour Denoise", 8},
};

template <class Block>
Block block_from(const Bytes& bytes) {
    Block block{};
    std::memcpy(&block, bytes.data(), std::min(sizeof block, bytes.size()));
    return block;
}

// A board may have linked a node that lacks the control, which leaves the block disabled.
template <class Block>
Block block_of(const ControlSet& controls, u32 id) {
    const Control* control = controls.find(id);
    return control ? block_from<Block>(control->bytes()) : Block{};
}

// The driver looks the table up whenever the control is written, enabled or not.
void check_shading_table(Ioctl& ioctl) {
    const auto entries = ioctl.array<v4l2_ext_control>();
    for (size_t i = entries.size(); i-- > 0;) {
        const v4l2_ext_control entry = entries[i];
        if ((entry.id & V4L2_CTRL_ID_MASK) != bcm2835::cid_lens_shading) continue;
        if (entry.size < sizeof(bcm2835::LensShading)) return;  // the core refuses it
        ioctl.argument<v4l2_ext_controls>().error_idx = static_cast<u32>(i);
        const auto shading = block_from<bcm2835::LensShading>(
            ioctl.read({reinterpret_cast<u64>(entry.ptr), sizeof(bcm2835::LensShading)}));
        if (!BufferMemory::can_import(ioctl.descriptor(shading.table_fd)))
            refuse(EINVAL, "the lens shading table, descriptor {}, is no dma-buf",
                   shading.table_fd);
        return;
    }
}

const IoctlTable& checked_control_ioctls() {
    static const IoctlTable table = [] {
        IoctlRow row = *find_core_ioctl(VIDIOC_S_EXT_CTRLS);
        row.handle = [](OpenFile& file, Ioctl& ioctl) {
            check_shading_table(ioctl);
            find_core_ioctl(VIDIOC_S_EXT_CTRLS)->handle(file, ioctl);
        };
        return IoctlTable(IoctlNodes::video, {row});
    }();
    return table;
}

stages::Balance decode_balance(const ControlSet& controls, std::array<double, 3> gains) {
    stages::Balance balance;
    const auto black = block_of<bcm2835::BlackLevel>(controls, bcm2835::cid_black_level);
    if (black.enabled) std::ranges::copy(black.levels, balance.black_level.begin());
    // What lies above the black level is stretched to the whole range, so that white stays white.
    for (size_t color = 0; color < 3; ++color)
        gains[color] *= 65536.0 / (65536 - balance.black_level[color]);
    balance.set_gains(gains[0], gains[1], gains[2]);
    return balance;
}

stages::ColorMatrix decode_matrix(const bcm2835::Matrix& given) {
    stages::ColorMatrix matrix;
    if (!given.enabled) return matrix;
    for (size_t row = 0; row < 3; ++row) {
        for (size_t column = 0; column < 3; ++column) {
            const auto [numerator, denominator] = given.weights[row][column];
            matrix.set_weight(row, column,
                              denominator ? static_cast<double>(numerator) / denominator : 0);
        }
        matrix.set_offset(row, given.offsets[row]);
    }
    return matrix;
}

stages::ToneCurve decode_gamma(const bcm2835::Gamma& given) {
    if (!given.enabled) return stages::ToneCurve::linear();
    std::array<stages::ToneCurve::Point, bcm2835::Gamma::points> points{};
    for (size_t i = 0; i < points.size(); ++i) points[i] = {given.in[i], given.out[i]};
    return stages::ToneCurve::through(points);
}

}  // namespace

void add_isp_controls(Entity& input) {
    for (const u32 id : {V4L2_CID_RED_BALANCE, V4L2_CID_BLUE_BALANCE, V4L2_CID_DIGITAL_GAIN})
        input.controls().add(ControlSpec::standard(id, {1, 0xffff, 1, bcm2835::unit_gain}));
    for (const BlockControl& block : block_controls)
        input.controls().add(
            {block.id, block.name, V4L2_CTRL_TYPE_U8, block.flags, {0, 0xff, 1, 0}, {block.bytes}});
    input.add_ioctls(checked_control_ioctls());
}

stages::Balance decode_black_level(const ControlSet& controls) {
    return decode_balance(controls, {1, 1, 1});
}

stages::Settings decode_settings(const ControlSet& controls) {
    const auto gain = [&](u32 id) {
        return static_cast<double>(controls.value_or(id, bcm2835::unit_gain)) / bcm2835::unit_gain;
    };
    const double digital = gain(V4L2_CID_DIGITAL_GAIN);
    return {decode_balance(controls, {digital * gain(V4L2_CID_RED_BALANCE), digital,
                                      digital * gain(V4L2_CID_BLUE_BALANCE)}),
            decode_matrix(block_of<bcm2835::Matrix>(controls, bcm2835::cid_matrix)),
            decode_gamma(block_of<bcm2835::Gamma>(controls, bcm2835::cid_gamma))};
}

}  // namespace subdevsim::vc4
