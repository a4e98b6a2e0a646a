#include "tests/support/dump_sketch.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace subdevsim::test {
namespace {

std::string sketched_pad(const DumpSketch& sketch, const DumpSketch::Entity& entity, u32 pad) {
    const bool is_sink = pad < entity.sinks.size();
    const std::string& format =
        is_sink ? entity.sinks[pad] : entity.sources[pad - entity.sinks.size()];
    std::string text = fmt::format("\tpad{}: {}\n", pad, is_sink ? "SINK" : "SOURCE");
    if (!format.empty()) text += fmt::format("\t\t[stream:0 fmt:{}]\n", format);
    for (const DumpSketch::Link& link : sketch.links) {
        if (link.source == entity.name && link.source_pad == pad)
            text += fmt::format("\t\t-> \"{}\":{} [{}]\n", link.sink, link.sink_pad, link.flags);
        if (link.sink == entity.name && link.sink_pad == pad)
            text +=
                fmt::format("\t\t<- \"{}\":{} [{}]\n", link.source, link.source_pad, link.flags);
    }
    return text;
}

}  // namespace

std::string DumpSketch::text() const {
    std::string dump = fmt::format(
        "Media controller API version {1}\n\nMedia device information\n------------------------\n"
        "driver          {0}\nmodel           {0}\nserial\nbus info        platform:{0}\n"
        "hw revision     0x0\ndriver version  {1}\n\nDevice topology\n",
        driver, version);
    size_t id = 1;
    size_t videos = 0;
    size_t subdevs = 0;
    for (const Entity& entity : entities) {
        const size_t pads = entity.sinks.size() + entity.sources.size();
        const auto link_count = std::ranges::count_if(links, [&](const Link& link) {
            return link.source == entity.name || link.sink == entity.name;
        });
        dump +=
            fmt::format("- entity {}: {} ({} pads, {} links)\n", id, entity.name, pads, link_count);
        if (entity.sinks + entity.sources == Words{""})
            dump += fmt::format(
                "\ttype Node subtype V4L flags 0\n\tdevice node name /dev/video{}\n", videos++);
        else
            dump += fmt::format(
                "\ttype V4L2 subdev subtype {} flags 0\n\tdevice node name /dev/v4l-subdev{}\n",
                entity.sinks.empty() ? "Sensor" : "Unknown", subdevs++);
        if (!entity.route.empty()) dump += fmt::format("\troutes:\n\t\t{}\n", entity.route);
        for (u32 pad = 0; pad < pads; ++pad) dump += sketched_pad(*this, entity, pad);
        dump += '\n';
        id += 1 + pads;
    }
    return dump;
}

}  // namespace subdevsim::test
