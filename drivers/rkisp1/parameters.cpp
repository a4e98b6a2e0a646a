#include "drivers/rkisp1/parameters.hpp"

#include <algorithm>
#include <cstring>

#include "drivers/base/refusal.hpp"

namespace subdevsim::rkisp1 {
namespace {

using Config = std::span<const u8>;

template <class Structure>
Structure read_as(std::span<const u8> bytes) {
    Structure structure{};
    std::memcpy(&structure, bytes.data(), std::min(sizeof structure, bytes.size()));
    return structure;
}

template <auto Register>
void store(Registers& registers, Config config) {
    registers.*Register = read_as<std::remove_reference_t<decltype(registers.*Register)>>(config);
}

template <bool Registers::* Flag>
void set_flag(Registers& registers, Config /*config*/, bool on) {
    registers.*Flag = on;
}

// The matrix has no switch: it acts once it is written, and "off" writes the identity.
void switch_cross_talk(Registers& registers, Config /*config*/, bool on) {
    if (!on) registers.cross_talk = Registers::no_cross_talk;
}

void configure_gamma(Registers& registers, Config config) {
    store<&Registers::gamma>(registers, config);
    registers.applies_gamma = false;
}

// The gains and the measurement share a switch.
void switch_awb(Registers& registers, Config config, bool on) {
    registers.measures_awb = registers.applies_gains = on;
    registers.awb_mode = read_as<hardware::AwbMeasurement>(config).mode;
}

// The driver sets the new mode's bits without clearing those of the old one.
void switch_histogram(Registers& registers, Config config, bool on) {
    const u32 mode = read_as<hardware::HistogramMeasurement>(config).mode & 7;
    registers.histogram_mode = on ? registers.histogram_mode | mode : 0;
}

struct ModuleHandler {
    hardware::Module module;
    void (*configure)(Registers& registers, Config config);
    void (*switch_to)(Registers& registers, Config config, bool on);
};

// The modules that have an effect, in the order in which the driver reads the fixed format.
constexpr ModuleHandler module_handlers[] = {
    {hardware::black_level_module, store<&Registers::black_level>,
     set_flag<&Registers::subtracts_black_level>},
    {hardware::awb_gains_module, store<&Registers::gains>, set_flag<&Registers::applies_gains>},
    {hardware::cross_talk_module, store<&Registers::cross_talk>, switch_cross_talk},
    {hardware::output_gamma_module, configure_gamma, set_flag<&Registers::applies_gamma>},
    {hardware::awb_module, store<&Registers::awb>, switch_awb},
    {hardware::histogram_module, store<&Registers::histogram>, switch_histogram},
    {hardware::exposure_module, store<&Registers::exposure>,
     set_flag<&Registers::measures_exposure>},
};

void apply_block(const ModuleHandler& handler, u32 flags, Config config, Registers& registers,
                 u32& enabled_blocks) {
    const u32 bit = 1U << handler.module.block_type;
    if (flags & hardware::block_disable) {
        handler.switch_to(registers, config, false);
        enabled_blocks &= ~bit;
        return;
    }
    handler.configure(registers, config);
    const bool enables = (flags & hardware::block_enable) != 0;
    // Configuring the gamma switches it off, so the driver always switches it on afterwards.
    const bool is_gamma = handler.module.block_type == hardware::output_gamma_module.block_type;
    if (is_gamma || (enables && !(enabled_blocks & bit)))
        handler.switch_to(registers, config, true);
    if (enables) enabled_blocks |= bit;
}

}  // namespace

void check_fixed_params(std::span<const u8> payload) {
    if (payload.size() != hardware::fixed_params_size)
        refuse(EINVAL, "bytesused is {}, and has to be {}", payload.size(),
               hardware::fixed_params_size);
}

void check_ext_params(std::span<const u8> payload) {
    if (payload.size() < sizeof(hardware::ExtHeader) || payload.size() > hardware::ext_params_size)
        refuse(EINVAL, "bytesused has to be from {} to {}", sizeof(hardware::ExtHeader),
               hardware::ext_params_size);
    const auto header = read_as<hardware::ExtHeader>(payload);
    if (header.version != hardware::ext_params_version)
        refuse(EINVAL, "the parameters have version {}, not {}", header.version,
               hardware::ext_params_version);
    std::span<const u8> rest = payload.subspan(sizeof header);
    if (header.data_size != rest.size())
        refuse(EINVAL, "data_size is {}, but bytesused leaves {}", header.data_size, rest.size());

    while (rest.size() >= sizeof(hardware::BlockHeader)) {
        const auto block = read_as<hardware::BlockHeader>(rest);
        const size_t place = payload.size() - rest.size();
        if (block.type >= hardware::block_sizes.size())
            refuse(EINVAL, "the block at byte {} has the unknown type {}", place, block.type);
        if (block.size > rest.size())
            refuse(EINVAL, "the block at byte {} goes past the end of the data", place);
        if (block.flags & hardware::block_enable && block.flags & hardware::block_disable)
            refuse(EINVAL, "the block at byte {} is both enabled and disabled", place);
        if (block.size != hardware::block_sizes[block.type])
            refuse(EINVAL, "the block at byte {} has {} bytes, and its type has {}", place,
                   block.size, hardware::block_sizes[block.type]);
        rest = rest.subspan(block.size);
    }
    if (!rest.empty()) refuse(EINVAL, "{} bytes follow the last block", rest.size());
}

void apply_fixed_params(std::span<const u8> payload, Registers& registers) {
    const auto header = read_as<hardware::FixedHeader>(payload);
    for (const auto& [module, configure, switch_to] : module_handlers) {
        const Config config = payload.subspan(module.fixed_offset);
        if (header.configured & module.fixed_bit) configure(registers, config);
        if (header.switched & module.fixed_bit)
            switch_to(registers, config, (header.enabled & module.fixed_bit) != 0);
    }
}

void apply_ext_params(std::span<const u8> payload, Registers& registers, u32& enabled_blocks) {
    for (auto rest = payload.subspan(sizeof(hardware::ExtHeader)); !rest.empty();) {
        const auto block = read_as<hardware::BlockHeader>(rest);
        for (const ModuleHandler& handler : module_handlers)
            if (handler.module.block_type == block.type)
                apply_block(handler, block.flags, rest.first(block.size).subspan(sizeof block),
                            registers, enabled_blocks);
        rest = rest.subspan(block.size);
    }
}

}  // namespace subdevsim::rkisp1
