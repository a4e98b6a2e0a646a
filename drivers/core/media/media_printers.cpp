#include "drivers/core/media/media_printers.hpp"

#include "uapi/v4l2.hpp"

namespace subdevsim {

void print_device_info(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<media_device_info>();
    out.characters("driver", arg.driver);
    out.characters("model", arg.model);
    out.characters("serial", arg.serial);
    out.characters("bus_info", arg.bus_info);
    out.number("hw_revision", arg.hw_revision);
}

void print_entity(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<media_entity_desc>();
    out.number("id", arg.id);
    out.characters("name", arg.name);
    out.number("type", arg.type);
    out.number("flags", arg.flags);
    out.number("pads", arg.pads);
    out.number("links", arg.links);
}

void print_links_enum(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<media_links_enum>();
    out.number("entity", arg.entity);
}

void print_link(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<media_link_desc>();
    out.number("source.entity", arg.source.entity);
    out.number("source.index", arg.source.index);
    out.number("sink.entity", arg.sink.entity);
    out.number("sink.index", arg.sink.index);
    out.number("flags", arg.flags);
}

void print_topology(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<media_v2_topology>();
    out.number("topology_version", arg.topology_version);
    out.number("num_entities", arg.num_entities);
    out.number("num_interfaces", arg.num_interfaces);
    out.number("num_pads", arg.num_pads);
    out.number("num_links", arg.num_links);
}

}  // namespace subdevsim
