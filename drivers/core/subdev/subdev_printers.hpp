// How a trace shows the arguments of sub-device ioctls.
#pragma once

#include "drivers/core/call/field_sink.hpp"

namespace subdevsim {

void print_subdev_capability(FieldSink& out, const PrintedArgument& argument);
void print_client_cap(FieldSink& out, const PrintedArgument& argument);
void print_subdev_format(FieldSink& out, const PrintedArgument& argument);
void print_code_enum(FieldSink& out, const PrintedArgument& argument);
void print_size_enum(FieldSink& out, const PrintedArgument& argument);
void print_interval_enum(FieldSink& out, const PrintedArgument& argument);
void print_subdev_interval(FieldSink& out, const PrintedArgument& argument);
void print_subdev_selection(FieldSink& out, const PrintedArgument& argument);
void print_subdev_crop(FieldSink& out, const PrintedArgument& argument);
void print_routing(FieldSink& out, const PrintedArgument& argument);

}  // namespace subdevsim
