// How a trace shows the arguments of media ioctls.
#pragma once

#include "drivers/core/call/field_sink.hpp"

namespace subdevsim {

void print_device_info(FieldSink& out, const PrintedArgument& argument);
void print_entity(FieldSink& out, const PrintedArgument& argument);
void print_links_enum(FieldSink& out, const PrintedArgument& argument);
void print_link(FieldSink& out, const PrintedArgument& argument);
void print_topology(FieldSink& out, const PrintedArgument& argument);

}  // namespace subdevsim
