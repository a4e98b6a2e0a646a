#include "drivers/bridges/dv_printers.hpp"

#include <linux/videodev2.h>

#include "drivers/bridges/edid.hpp"

namespace subdevsim {
namespace {

void print_timings_fields(FieldSink& out, const std::string& prefix,
                          const v4l2_dv_timings& timings) {
    const v4l2_bt_timings& bt = timings.bt;
    const auto print = [&](const char* name, u64 value) { out.number(prefix + name, value); };
    print("type", timings.type);
    print("bt.width", bt.width);
    print("bt.height", bt.height);
    print("bt.interlaced", bt.interlaced);
    print("bt.polarities", bt.polarities);
    print("bt.pixelclock", bt.pixelclock);
    print("bt.hfrontporch", bt.hfrontporch);
    print("bt.hsync", bt.hsync);
    print("bt.hbackporch", bt.hbackporch);
    print("bt.vfrontporch", bt.vfrontporch);
    print("bt.vsync", bt.vsync);
    print("bt.vbackporch", bt.vbackporch);
    print("bt.il_vfrontporch", bt.il_vfrontporch);
    print("bt.il_vsync", bt.il_vsync);
    print("bt.il_vbackporch", bt.il_vbackporch);
    print("bt.standards", bt.standards);
    print("bt.flags", bt.flags);
}

}  // namespace

void print_edid(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_edid>();
    out.number("pad", arg.pad);
    out.number("start_block", arg.start_block);
    out.number("blocks", arg.blocks);
    out.text("edid", edid_text(argument.array.first(
                         std::min(argument.array.size(), arg.blocks * edid_block_size))));
}

void print_dv_timings(FieldSink& out, const PrintedArgument& argument) {
    print_timings_fields(out, "", argument.as<v4l2_dv_timings>());
}

void print_dv_timings_enum(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_enum_dv_timings>();
    out.number("index", arg.index);
    out.number("pad", arg.pad);
    print_timings_fields(out, "timings.", arg.timings);
}

void print_dv_timings_cap(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_dv_timings_cap>();
    out.number("type", arg.type);
    out.number("pad", arg.pad);
    out.number("bt.min_width", arg.bt.min_width);
    out.number("bt.max_width", arg.bt.max_width);
    out.number("bt.min_height", arg.bt.min_height);
    out.number("bt.max_height", arg.bt.max_height);
    out.number("bt.min_pixelclock", arg.bt.min_pixelclock);
    out.number("bt.max_pixelclock", arg.bt.max_pixelclock);
    out.number("bt.standards", arg.bt.standards);
    out.number("bt.capabilities", arg.bt.capabilities);
}

}  // namespace subdevsim
