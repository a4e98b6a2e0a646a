#pragma once

#include "drivers/core/call/field_sink.hpp"

namespace subdevsim {

void print_edid(FieldSink& out, const PrintedArgument& argument);
void print_dv_timings(FieldSink& out, const PrintedArgument& argument);
void print_dv_timings_enum(FieldSink& out, const PrintedArgument& argument);
void print_dv_timings_cap(FieldSink& out, const PrintedArgument& argument);

}  // namespace subdevsim
