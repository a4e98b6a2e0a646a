// How a trace shows the arguments of a video node's ioctls.
#pragma once

#include "drivers/core/call/field_sink.hpp"

namespace subdevsim {

void print_capability(FieldSink& out, const PrintedArgument& argument);
void print_priority(FieldSink& out, const PrintedArgument& argument);
void print_index(FieldSink& out, const PrintedArgument& argument);
void print_buffer_type(FieldSink& out, const PrintedArgument& argument);
void print_input(FieldSink& out, const PrintedArgument& argument);
void print_output(FieldSink& out, const PrintedArgument& argument);
void print_fmtdesc(FieldSink& out, const PrintedArgument& argument);
void print_frame_size(FieldSink& out, const PrintedArgument& argument);
void print_frame_interval(FieldSink& out, const PrintedArgument& argument);
void print_video_format(FieldSink& out, const PrintedArgument& argument);
void print_streamparm(FieldSink& out, const PrintedArgument& argument);
void print_selection(FieldSink& out, const PrintedArgument& argument);
void print_cropcap(FieldSink& out, const PrintedArgument& argument);
void print_crop(FieldSink& out, const PrintedArgument& argument);
void print_request_buffers(FieldSink& out, const PrintedArgument& argument);
void print_create_buffers(FieldSink& out, const PrintedArgument& argument);
void print_remove_buffers(FieldSink& out, const PrintedArgument& argument);
void print_buffer(FieldSink& out, const PrintedArgument& argument);
void print_export_buffer(FieldSink& out, const PrintedArgument& argument);

}  // namespace subdevsim
