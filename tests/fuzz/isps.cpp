#include "tests/fuzz/isps.hpp"

#include <cstring>
#include <regex>

#include "tests/fuzz/targets.hpp"
#include "uapi/bcm2835_isp.hpp"
#include "uapi/ipu3.hpp"
#include "uapi/isp.hpp"
#include "uapi/pisp.hpp"
#include "uapi/pixel_formats.hpp"
#include "uapi/rkisp1.hpp"

namespace subdevsim::fuzz {
namespace {

template <class Structure, class... Members>
std::vector<RunningIsp::Field> fields_of(const Structure& whole, const Members&... members) {
    const auto address = [](const auto& object) { return reinterpret_cast<uintptr_t>(&object); };
    return {{address(members) - address(whole), sizeof members}...};
}

template <class Structure>
Bytes bytes_of(const Structure& structure) {
    const auto* start = reinterpret_cast<const u8*>(&structure);
    return {start, start + sizeof structure};
}

template <class Structure>
void put(Bytes& bytes, size_t offset, const Structure& structure) {
    std::memcpy(&bytes.at(offset), &structure, sizeof structure);
}

// The usual one is 64x64. Drivers round it up to their least.
Size any_size(Input& input) {
    const auto side = [&] { return 1 + (63 + input.byte()) % 140U; };
    return {side(), side()};
}

// Returns the node, which streams in one of its formats.
VideoNode& start_in_any_format(Client& client, Input& input, std::string_view name, Size size) {
    VideoNode& node = client.video(name);
    const auto formats = node.formats(0);
    client.set_format(node, input.pick(formats)->fourcc, size);
    client.start(node);
    return node;
}

VideoNode& started(Client& client, std::string_view name) {
    client.start(client.video(name));
    return client.video(name);
}

RunningIsp start_draft_isp(Client& client, Input& input) {
    constexpr std::pair<u32, u32> raws[] = {{V4L2_PIX_FMT_SRGGB8, MEDIA_BUS_FMT_SRGGB8_1X8},
                                            {V4L2_PIX_FMT_SGRBG10, MEDIA_BUS_FMT_SGRBG10_1X10},
                                            {V4L2_PIX_FMT_SGBRG10, MEDIA_BUS_FMT_SGBRG10_1X10},
                                            {V4L2_PIX_FMT_SBGGR12, MEDIA_BUS_FMT_SBGGR12_1X12}};
    const auto [fourcc, code] = input.pick(raws);
    client.set_link("Sensor", "ISP", false);
    client.set_link("Input", "ISP");
    const Size size = client.set_pad("ISP", 0, code, any_size(input));
    client.set_format(client.video("Input"), fourcc, size);
    start_in_any_format(client, input, "Capture", size);
    started(client, "Statistics");

    const subdevsim_isp_params params{
        15, 4096, {400, 256, 300}, {{300, -44, 0}, {0, 256, 0}, {0, 0, 256}}, 563};
    return {bytes_of(params),
            fields_of(params, params.use, params.black_level, params.gains, params.matrix,
                      params.gamma),
            &started(client, "Parameters"), &started(client, "Input")};
}

// What each of rkisp1's modules is given, in either format.
std::vector<std::pair<uapi::rkisp1::Module, Bytes>> rkisp1_modules() {
    using namespace uapi::rkisp1;
    const Window window{2, 2, 60, 60};
    OutputGamma gamma{};
    for (u32 i = 0; i < gamma_points; ++i) gamma.levels[i] = static_cast<u16>(63 * i);
    HistogramMeasurement histogram{histogram_luma, 3, 0, window, {}};
    std::ranges::fill(histogram.weights, 1);
    return {{black_level_module, bytes_of(BlackLevel{0, {}, 256, 256, 256, 256})},
            {awb_gains_module, bytes_of(AwbGains{400, 256, 300, 256})},
            {cross_talk_module, bytes_of(CrossTalk{{{128, 0, 0}, {0, 128, 0}, {0, 0, 128}}, {}})},
            {output_gamma_module, bytes_of(gamma)},
            {awb_module, bytes_of(AwbMeasurement{window, awb_ycbcr, 250, 16, {}, 1})},
            {histogram_module, bytes_of(histogram)},
            {exposure_module, bytes_of(ExposureMeasurement{exposure_luma, 0, window})}};
}

constexpr u32 raw_sensor_codes[] = {MEDIA_BUS_FMT_SRGGB10_1X10, MEDIA_BUS_FMT_SGRBG8_1X8,
                                    MEDIA_BUS_FMT_SBGGR12_1X12};

// Returns the node for parameters.
VideoNode& start_rkisp1(Client& client, Input& input, u32 parameter_format) {
    const u32 code = input.pick(raw_sensor_codes);
    const Size size = client.set_pad("Sensor", 0, code, any_size(input).expanded_to({32, 32}));
    client.set_pad("rkisp1_csi", 0, code, size);
    client.set_pad("rkisp1_isp", 0, code, size);
    for (const u32 pad : {0U, 2U}) client.set_selection("rkisp1_isp", pad, V4L2_SEL_TGT_CROP, size);
    const Size developed = client.set_pad("rkisp1_isp", 2, MEDIA_BUS_FMT_YUYV8_2X8, size);
    for (const std::string path : {"mainpath", "selfpath"}) {
        const std::string resizer = "rkisp1_resizer_" + path;
        client.set_pad(resizer, 0, MEDIA_BUS_FMT_YUYV8_2X8, developed);
        client.set_selection(resizer, 0, V4L2_SEL_TGT_CROP, developed);
        const Size scaled = client.set_pad(resizer, 1, MEDIA_BUS_FMT_YUYV8_2X8, any_size(input));
        VideoNode& node = client.video("rkisp1_" + path);
        const auto formats = node.formats(MEDIA_BUS_FMT_YUYV8_2X8);
        client.set_format(node, input.pick(formats)->fourcc, scaled);
    }
    client.set_format(client.video("rkisp1_params"), parameter_format, {});
    for (const char* name : {"rkisp1_params", "rkisp1_stats", "rkisp1_mainpath", "rkisp1_selfpath"})
        started(client, name);
    return client.video("rkisp1_params");
}

RunningIsp start_rkisp1_fixed(Client& client, Input& input) {
    using namespace uapi::rkisp1;
    RunningIsp isp{Bytes(fixed_params_size),
                   {{0, sizeof(FixedHeader)}},
                   &start_rkisp1(client, input, V4L2_META_FMT_RK_ISP1_PARAMS)};
    u32 bits = 0;
    for (const auto& [module, bytes] : rkisp1_modules()) {
        bits |= module.fixed_bit;
        std::ranges::copy(bytes, &isp.configuration[module.fixed_offset]);
        isp.fields.push_back({module.fixed_offset, bytes.size()});
    }
    put(isp.configuration, 0, FixedHeader{bits, bits, bits});
    return isp;
}

RunningIsp start_rkisp1_extensible(Client& client, Input& input) {
    using namespace uapi::rkisp1;
    RunningIsp isp{Bytes(sizeof(ExtHeader)),
                   {{0, sizeof(ExtHeader)}},
                   &start_rkisp1(client, input, meta_fmt_ext_params)};
    for (const auto& [module, bytes] : rkisp1_modules()) {
        const size_t start = isp.configuration.size();
        const BlockHeader header{module.block_type, block_enable, block_sizes[module.block_type]};
        isp.configuration.resize(start + header.size);
        put(isp.configuration, start, header);
        std::ranges::copy(bytes, &isp.configuration[start + sizeof header]);
        isp.fields.push_back({start, sizeof header});
        isp.fields.push_back({start + sizeof header, bytes.size()});
    }
    const auto data_size = static_cast<u32>(isp.configuration.size() - sizeof(ExtHeader));
    put(isp.configuration, 0, ExtHeader{ext_params_version, data_size});
    return isp;
}

RunningIsp start_imgu(Client& client, Input& input) {
    using namespace uapi::ipu3;
    const std::string pipe = "ipu3-imgu 0";
    for (const char* node : {" input", " parameters"}) client.set_link(pipe + node, pipe);
    for (const char* node : {" viewfinder", " 3a stat"}) client.set_link(pipe, pipe + node);
    const Size feeder = any_size(input);
    const Size downscaled = any_size(input).bounded_to(feeder);
    const Size corrected = any_size(input);
    client.set_pad(pipe, 0, MEDIA_BUS_FMT_FIXED, corrected);
    client.set_selection(pipe, 0, V4L2_SEL_TGT_CROP, feeder);
    client.set_selection(pipe, 0, V4L2_SEL_TGT_COMPOSE, downscaled);
    client.set_format(client.video(pipe + " output"), V4L2_PIX_FMT_NV12,
                      any_size(input).bounded_to(corrected));
    client.set_format(client.video(pipe + " viewfinder"), V4L2_PIX_FMT_NV12, any_size(input));
    VideoNode& source = start_in_any_format(client, input, pipe + " input", any_size(input));
    for (const char* node : {" output", " viewfinder", " 3a stat"}) started(client, pipe + node);

    Parameters params{};
    params.use_accelerators = use_noise_reduction | use_matrix | use_gamma | use_awb;
    params.use_memories = use_black_level;
    params.black_level = {16, 16, 16, 16};
    for (size_t color = 0; color < 3; ++color) params.matrix[color].weights[color] = white;
    params.gamma.control = gamma_enable;
    for (size_t i = 0; i < gamma_entries; ++i) params.gamma.table[i] = static_cast<u16>(32 * i);
    params.awb = {
        8000, 8000, 8000, 8000 | awb_enable, {5, 4, Grid::cell_size_of(3, 3), 0, 0, 0, 0}};
    return {bytes_of(params),
            fields_of(params, params.use_accelerators, params.use_memories, params.gains,
                      params.matrix, params.gamma, params.shading_columns, params.awb_filter_grid,
                      params.focus_grid, params.awb, params.awb.grid, params.black_level),
            &started(client, pipe + " parameters"), &source};
}

uapi::pisp::ImageLayout layout_of(const VideoFormat& format, u32 flags, u32 chroma_stride = 0) {
    return {static_cast<u16>(format.size.width), static_cast<u16>(format.size.height), flags,
            format.planes[0].stride, chroma_stride};
}

// Raw formats of the PiSP, with their flags.
constexpr std::pair<u32, u32> pisp_raws[] = {
    {V4L2_PIX_FMT_SRGGB16, uapi::pisp::ImageLayout::depth_16},
    {uapi::pisp::pix_fmt_compressed[0], uapi::pisp::ImageLayout::compression_1}};

RunningIsp start_pisp_front_end(Client& client, Input& input) {
    using Config = uapi::pisp::FrontEndConfig;
    client.set_link("csi2", "pisp-fe");
    client.set_link("rp1-cfe-fe-config", "pisp-fe");
    for (const std::string node : {"image0", "image1", "stats"})
        client.set_link("pisp-fe", "rp1-cfe-fe-" + node);
    const Size wanted = any_size(input).expanded_to({16, 16});
    const Size size =
        client.set_pad("Sensor", 0, raw_sensor_codes[0], {wanted.width / 4 * 4, wanted.height});
    client.set_pad("csi2", 0, raw_sensor_codes[0], size);
    client.set_pad("csi2", 1, MEDIA_BUS_FMT_SRGGB16_1X16, size);
    client.set_pad("pisp-fe", 0, MEDIA_BUS_FMT_SRGGB16_1X16, size);

    Config config{};
    config.changed = config.changed_extras = ~0U;
    config.enabled = Config::input_block | Config::alignment_block | Config::black_level_block |
                     Config::statistics_crop_block | Config::awb_block | Config::luminance_block |
                     Config::agc_block | Config::branch_blocks << 4 | Config::output_block;
    config.streaming = 1;
    for (u32 i = 0; i < config.branches.size(); ++i) {
        const auto [fourcc, flags] = input.pick(pisp_raws);
        VideoNode& node = client.video(fmt::format("rp1-cfe-fe-image{}", i));
        client.set_format(node, fourcc, size);
        config.input = layout_of(node.format(), flags);
        config.branches[i] = {{2, 2, 12, 12}, {}, 8, 8, {2048, 0, 1}, config.input, {}};
    }
    config.statistics_crop = {0, 0, config.input.width, config.input.height};
    config.alignment = config.black_level = {{4096, 4096, 4096, 4096}, 4096, 0};
    config.luminance.gains = {306, 601, 117};
    config.agc.first_zone = config.awb.first_zone = {0, 0, 2, 2};
    config.agc.first_row = {0, 0, config.input.width, 2};
    config.agc.weights.fill(0x11);
    config.awb.limits.fill({0, 0xffff});
    config.regions.fill({2, 2, 8, 8});
    for (const std::string node : {"image0", "image1", "stats"})
        started(client, "rp1-cfe-fe-" + node);
    return {bytes_of(config),
            fields_of(config, config.enabled, config.bayer_order, config.streaming, config.input,
                      config.alignment, config.statistics_crop, config.black_level,
                      config.luminance, config.agc, config.agc.first_zone, config.agc.first_row,
                      config.awb, config.regions, config.branches, config.branches[0].output,
                      config.branches[1].crop, config.branches[1].output, config.changed,
                      config.changed_extras),
            &started(client, "rp1-cfe-fe-config")};
}

// Starts an output of the back end, and returns the layout that suits its format.
uapi::pisp::ImageLayout start_pisp_output(Client& client, Input& input, u32 number) {
    using enum uapi::pisp::ImageLayout::Flag;
    struct Kind {
        u32 fourcc;
        u32 flags;
        u32 chroma_stride_divisor = 1;
    };
    constexpr Kind kinds[] = {{V4L2_PIX_FMT_NV12, semi_planar | sampling_420},
                              {V4L2_PIX_FMT_NV21M, semi_planar | sampling_420 | swapped},
                              {V4L2_PIX_FMT_YUV420, planar | sampling_420, 2},
                              {V4L2_PIX_FMT_YUV422M, planar | sampling_422, 2},
                              {V4L2_PIX_FMT_YUV444M, planar},
                              {V4L2_PIX_FMT_YUYV, sampling_422},
                              {V4L2_PIX_FMT_RGB24, 0},
                              {V4L2_PIX_FMT_RGBX32, padded_to_32},
                              {uapi::pix_fmt_rgb48, depth_16}};
    const Kind& kind = input.pick(kinds);
    VideoNode& node = client.video(fmt::format("pispbe-output{}", number));
    client.set_format(node, kind.fourcc, any_size(input));
    client.start(node);
    return layout_of(node.format(), kind.flags | three_channels,
                     node.format().planes[0].stride / kind.chroma_stride_divisor);
}

RunningIsp start_pisp_back_end(Client& client, Input& input) {
    using Config = uapi::pisp::BackEndConfig;
    Config config{};
    config.rgb_enabled = Config::matrix_block | Config::saturation_block | Config::gamma_block |
                         Config::conversion_block | Config::output_block |
                         Config::output_block << 1;
    VideoNode& source = client.video("pispbe-input");
    if (input.below(4) == 3) {
        start_in_any_format(client, input, source.name(), any_size(input));
        config.rgb_enabled |= Config::rgb_input;
        const auto& planes = source.format().planes;
        config.input = layout_of(source.format(), 0, planes.back().stride);
    } else {
        const auto [fourcc, flags] = input.pick(pisp_raws);
        client.set_format(source, fourcc, any_size(input));
        client.start(source);
        config.bayer_enabled = Config::bayer_input | Config::decompression_block |
                               Config::black_level_block | Config::gains_block |
                               Config::shading_block;
        config.input = layout_of(source.format(), flags);
    }
    config.black_level = {{4096, 4096, 4096, 4096}, 0, 0};
    config.gains = {1500, 1024, 1300};
    config.shading.step_x = config.shading.step_y = 50000;
    config.shading.points.fill(512 << 20 | 512 << 10 | 512);
    config.matrix.weights = {1024, 0, 0, 0, 1024, 0, 0, 0, 1024};
    config.conversions.fill(config.matrix);
    for (u32 i = 0; i < config.gamma.size(); ++i) config.gamma[i] = 1024 << 16 | 1024 * i;
    for (u32 i = 0; i < config.outputs.size(); ++i) {
        config.outputs[i].layout = start_pisp_output(client, input, i);
        config.outputs[i].limits.fill({0, 0xffff});
    }
    // Only the first tile counts, until an input raises their number.
    config.tiles[0].input = {0, 0, config.input.width, config.input.height};
    config.tiles[0].output_width = config.tiles[0].output_height = {16, 16};
    config.tiles[1] = config.tiles[0];
    config.tile_count = 1;
    return {
        bytes_of(config),
        fields_of(config, config.bayer_enabled, config.rgb_enabled, config.bayer_order,
                  config.input, config.decompression, config.tdn_layout, config.black_level,
                  config.stitch_layout, config.shading.step_x, config.shading.step_y,
                  config.shading.points, config.gains, config.matrix, config.saturation_shifts,
                  config.gamma, config.conversions, config.outputs, config.outputs[0].layout,
                  config.outputs[1].layout, config.tiles[0], config.tiles[0].input,
                  config.tiles[0].shading_x, config.tiles[0].shading_y, config.tiles[0].crop_left,
                  config.tiles[0].crop_bottom, config.tiles[1], config.tile_count),
        &started(client, "pispbe-config"), &source};
}

// This ISP has no buffer for parameters, so its controls and its crop stand in for one.
struct Vc4Settings {
    std::array<s32, 3> gains;
    uapi::bcm2835::Matrix matrix;
    uapi::bcm2835::LensShading shading;
    uapi::bcm2835::BlackLevel black_level;
    uapi::bcm2835::Gamma gamma;
    v4l2_rect crop;
};

void set_vc4_controls(Client& client, const VideoNode& node, Vc4Settings settings) {
    using namespace uapi::bcm2835;
    const auto set_block = [&](u32 id, auto& block) {
        v4l2_ext_control control{};
        control.id = id;
        control.size = sizeof block;
        control.ptr = &block;
        v4l2_ext_controls list{};
        list.count = 1;
        list.controls = &control;
        client.call(node, VIDIOC_S_EXT_CTRLS, list);
    };
    set_block(cid_matrix, settings.matrix);
    set_block(cid_lens_shading, settings.shading);
    set_block(cid_black_level, settings.black_level);
    set_block(cid_gamma, settings.gamma);
    constexpr u32 gains[] = {V4L2_CID_RED_BALANCE, V4L2_CID_BLUE_BALANCE, V4L2_CID_DIGITAL_GAIN};
    for (size_t i = 0; i < settings.gains.size(); ++i)
        client.call(node, VIDIOC_S_CTRL, v4l2_control{gains[i], settings.gains[i]});
    client.call(node, VIDIOC_S_SELECTION,
                v4l2_selection{node.queue().type(), V4L2_SEL_TGT_CROP, 0, settings.crop, {}});
}

RunningIsp start_vc4(Client& client, Input& input) {
    VideoNode& source = start_in_any_format(client, input, "bcm2835-isp0-output0", any_size(input));
    for (const char* name : {"bcm2835-isp0-capture1", "bcm2835-isp0-capture2"})
        start_in_any_format(client, input, name, any_size(input));
    started(client, "bcm2835-isp0-capture3");

    Vc4Settings settings{};
    settings.gains = {1500, 1300, 1000};
    settings.matrix.enabled = settings.shading.enabled = settings.gamma.enabled = 1;
    for (size_t color = 0; color < 3; ++color) settings.matrix.weights[color][color] = {1, 1};
    settings.black_level = {1, {4096, 4096, 4096}};
    for (size_t i = 0; i < uapi::bcm2835::Gamma::points; ++i)
        settings.gamma.in[i] = settings.gamma.out[i] = static_cast<u16>(2047 * i);
    settings.crop = {1, 1, 140, 140};
    return {bytes_of(settings),
            fields_of(settings, settings.gains, settings.matrix, settings.shading,
                      settings.black_level, settings.gamma, settings.crop),
            nullptr, &source, [&client, &source](const Bytes& bytes) {
                Vc4Settings given{};
                std::memcpy(&given, bytes.data(), std::min(sizeof given, bytes.size()));
                set_vc4_controls(client, source, given);
            }};
}

constexpr IspFamily families[] = {{"draft", "isp", true, start_draft_isp},
                                  {"rkisp1", "rk3399", true, start_rkisp1_fixed},
                                  {"rkisp1-extensible", "rk3399", true, start_rkisp1_extensible},
                                  {"imgu", "ipu3", true, start_imgu},
                                  {"pisp-fe", "rpi5", true, start_pisp_front_end},
                                  {"pisp-be", "rpi5", false, start_pisp_back_end},
                                  {"vc4", "rpi4", true, start_vc4}};

}  // namespace

std::span<const IspFamily> isp_families() {
    return families;
}

const Boards& board_of(const IspFamily& family) {
    static std::map<std::string_view, Boards> known;
    Boards& boards = known[family.board];
    if (!boards.empty()) return boards;
    const std::regex real_sensor(R"(- (\{(id: 37, )?key: Sensor.*|key: Sensor(\n    .*)*))");
    const std::string any_sensor =
        "- {$2name: Sensor, type: sensor, format: SRGGB10_1X10/64x64, min_size: 2x2, size_step: 1,"
        " codes: [SRGGB10_1X10, SGRBG8_1X8, SBGGR12_1X12]}";
    const std::string yaml(builtin_named(family.board).yaml);
    return boards = Board::parse(std::regex_replace(yaml, real_sensor, any_sensor), "fuzz");
}

}  // namespace subdevsim::fuzz
