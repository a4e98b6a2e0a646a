// What each subcommand does. They return the exit status, and throw on failure.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/control/daemon_options.hpp"

namespace subdevsim {

inline constexpr char system_socket[] = "/run/subdevsim/socket";

// Joins the daemon at `options.socket`, or without one starts a private daemon.
// With a `root`, the command is an arm64 program in that folder.
enum class Interception { automatic, library, syscalls };
int run_command(DaemonOptions options, const std::vector<std::string>& command,
                const std::optional<std::string>& root, Interception interception);
int serve_command(DaemonOptions options);
int boards_command(const std::string& name);
int check_command(const std::string& board);
int import_command(const std::string& input, const std::string& output);
// With no `node`, it describes every camera.
int snapshot_command(const std::string& node, const std::string& output, bool keeps_serials);
// To standard output if `path` is empty or "-".
void write_output(const std::string& path, const std::string& text);

// Has the daemon carry out a command. With no socket, it looks in the usual places.
int control_command(std::string socket, const std::vector<std::string>& words);
// The same for a scene, whose files this process opens and hands over.
int scene_command(std::string socket, const std::string& spec);

}  // namespace subdevsim
