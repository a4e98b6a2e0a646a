// How a trace shows the arguments of control ioctls.
#pragma once

#include "drivers/core/call/field_sink.hpp"

namespace subdevsim {

void print_queryctrl(FieldSink& out, const PrintedArgument& argument);
void print_query_ext_ctrl(FieldSink& out, const PrintedArgument& argument);
void print_querymenu(FieldSink& out, const PrintedArgument& argument);
void print_control(FieldSink& out, const PrintedArgument& argument);
void print_ext_controls(FieldSink& out, const PrintedArgument& argument);

}  // namespace subdevsim
