// The command line.
#include <CLI/CLI.hpp>

#include <cstdio>
#include <functional>

#include "drivers/settings/setting.hpp"
#include "tools/commands.hpp"

namespace subdevsim {
namespace {

constexpr int exit_failure = 1;
constexpr int exit_usage = 2;
constexpr int exit_run_failure = 125;

class CommandLine {
public:
    CommandLine() {
        app_.set_version_flag("--version", "subdevsim " SUBDEVSIM_VERSION);
        app_.require_subcommand(1);
        add_run();
        add_serve();
        add_board_commands();
        add_control_commands();
    }

    int execute(int argc, char** argv) {
        // All after "--" is the user's command, which must reach it byte for byte.
        char** const end = argv + argc;
        char** const dashes = std::find(argv, end, std::string_view("--"));
        const bool is_run = argc > 1 && argv[1] == std::string_view("run");
        try {
            app_.parse(is_run ? static_cast<int>(dashes - argv) : argc, argv);
            if (is_run && end - dashes < 2) throw CLI::RequiredError("a command after --");
        } catch (const CLI::ParseError& error) {
            if (app_.exit(error) == 0) return 0;
            return is_run ? exit_run_failure : exit_usage;
        }
        if (is_run) command_.assign(dashes + 1, end);

        try {
            return action_();
        } catch (const BoardError& error) {
            std::fprintf(stderr, "%s\n", error.what());
        } catch (const std::exception& error) {
            std::fprintf(stderr, "subdevsim: %s\n", error.what());
        }
        return is_run ? exit_run_failure : exit_failure;
    }

private:
    CLI::App& add(CLI::App& parent, const char* name, const char* help,
                  std::function<int()> action) {
        return *parent.add_subcommand(name, help)->callback([this, action = std::move(action)] {
            action_ = action;
        });
    }

    // The options that describe a new daemon.
    std::vector<CLI::Option*> add_daemon_options(CLI::App& command) {
        return {
            command
                .add_option("-b,--board", daemon_.boards,
                            "A built-in board or a file, with :MODEL for another sensor; may be "
                            "repeated (default: scaling)")
                ->type_name("BOARD")
                ->allow_extra_args(false),
            command
                .add_option_function<std::string>(
                    "--clock",
                    [this](const std::string& clock) { daemon_.free_clock = clock == "free"; },
                    "Frames come at the sensor's rate (real, the default), or as fast as "
                    "buffers do")
                ->check(CLI::IsMember({"real", "free"})),
            command.add_option("--fault", daemon_.faults, "Start with this fault; may be repeated")
                ->type_name("SPEC")
                ->allow_extra_args(false),
            command
                .add_option("--scene", daemon_.scenes,
                            "What the sensors see, such as pattern=ball,stamp=on; may be repeated")
                ->type_name("SPEC")
                ->allow_extra_args(false),
            command.add_option("--trace", daemon_.trace, "Write a JSON line for each call")
                ->type_name("FILE"),
            command.add_flag("--unplugged", daemon_.unplugged, "Start with every board unplugged"),
            command.add_flag("-v,--verbose", daemon_.verbose, "Print each call on standard error")};
    }

    void add_run() {
        auto& run = add(app_, "run", "Give a command and its children simulated devices",
                        [this] { return run_command(daemon_, command_, sysroot_, interception_); });
        run.footer("The command follows the options, after --.");
        auto* socket = run.add_option("--socket", daemon_.socket, "Join the daemon at this socket");
        socket->type_name("PATH");
        for (CLI::Option* option : add_daemon_options(run)) socket->excludes(option);
        const std::map<std::string, Interception> interceptions{
            {"auto", Interception::automatic},
            {"library", Interception::library},
            {"syscalls", Interception::syscalls}};
        run.add_option_function<std::string>(
               "--intercept",
               [this, interceptions](const std::string& name) {
                   interception_ = interceptions.at(name);
               },
               "How calls reach the devices; auto takes syscalls for a static or Go command")
            ->check(CLI::IsMember(interceptions).description(""))
            ->type_name("auto|library|syscalls");
        run.add_option("--sysroot", sysroot_,
                       "The command is an arm64 program in this root, for qemu-user")
            ->type_name("DIR");
    }

    void add_serve() {
        auto& serve =
            add(app_, "serve", "Offer CUSE nodes to the whole machine, until SIGTERM", [this] {
                daemon_.cuse = !no_cuse_;
                return serve_command(daemon_);
            });
        add_daemon_options(serve);
        serve.add_option("--socket", daemon_.socket, std::string("Default: ") + system_socket)
            ->type_name("PATH");
        serve.add_flag("--no-cuse", no_cuse_, "Offer only the socket");
        serve.add_option("--group", daemon_.group, "Let this group use the nodes and the socket")
            ->type_name("NAME");
    }

    void add_board_commands() {
        add(app_, "boards", "List the built-in boards, or print one's YAML", [this] {
            return boards_command(operand_);
        }).add_option("NAME", operand_);
        add(app_, "check", "Validate a board", [this] { return check_command(operand_); })
            .add_option("BOARD", operand_)
            ->required();
        auto& import = add(app_, "import", "Turn the output of `media-ctl -p` into a board",
                           [this] { return import_command(operand_, output_); });
        import.add_option("DUMP", operand_, "A file, or - for standard input")->required();
        import.add_option("-o,--output", output_, "Default: standard output")->type_name("FILE");
        auto& snapshot =
            add(app_, "snapshot", "Describe this machine's cameras as a board",
                [this] { return snapshot_command(operand_, output_, keeps_serials_); });
        snapshot.add_option("NODE", operand_, "A media or video node (default: every camera)");
        snapshot.add_option("-o,--output", output_, "Default: standard output")->type_name("FILE");
        snapshot.add_flag("--serials", keeps_serials_, "Keep serial numbers");
    }

    // A command for a running daemon, which gets these words.
    CLI::App& add_control(CLI::App& parent, const char* name, const char* help,
                          std::function<std::vector<std::string>()> words) {
        return with_socket_option(add(parent, name, help, [this, words = std::move(words)] {
            return control_command(daemon_.socket, words());
        }));
    }

    CLI::App& with_socket_option(CLI::App& command) {
        command
            .add_option("--socket", daemon_.socket,
                        std::string("Default: $SUBDEVSIM_SOCKET, then ") + system_socket)
            ->type_name("PATH");
        return command;
    }

    void add_control_commands() {
        using Words = std::vector<std::string>;
        add_control(app_, "explain", "Say why each capture node would or would not start",
                    [] { return Words{"explain"}; });
        add_control(app_, "status", "Show the nodes, graph, state, streams and open files", [this] {
            return Words{json_ ? "status-json" : "status"};
        }).add_flag("--json", json_, "As JSON");
        add_control(app_, "unplug", "Remove a board, or all", [this] {
            return Words{"unplug", operand_};
        }).add_option("BOARD", operand_);
        add_control(app_, "plug", "Bring a board back, or all", [this] {
            return Words{"plug", operand_};
        }).add_option("BOARD", operand_);

        auto& scene = add(app_, "scene", "Change what the sensors see",
                          [this] { return scene_command(daemon_.socket, operand_); });
        with_socket_option(scene)
            .add_option("SPEC", operand_, "Such as pattern=ball,stamp=on or file=photo.jpg")
            ->required();

        auto& fault =
            *app_.add_subcommand("fault", "Make calls or frames go wrong")->require_subcommand(1);
        fault.add_option("--socket", daemon_.socket)->type_name("PATH");
        add_control(fault, "add",
                    "Add a fault, such as entity=Scaler,ioctl=VIDIOC_SUBDEV_S_FMT,errno=EIO",
                    [this] { return Words{"fault-add", operand_}; })
            .add_option("SPEC", operand_)
            ->required();
        add_control(fault, "list", "List the faults, and how often each has fired",
                    [] { return Words{"fault-list"}; });
        add_control(fault, "clear", "Remove all faults", [] { return Words{"fault-clear"}; });
    }

    CLI::App app_{"Camera hardware for Linux, simulated in user space", "subdevsim"};
    std::function<int()> action_;
    DaemonOptions daemon_;
    std::vector<std::string> command_;
    std::optional<std::string> sysroot_;
    Interception interception_ = Interception::automatic;
    std::string operand_;
    std::string output_;
    bool no_cuse_ = false;
    bool json_ = false;
    bool keeps_serials_ = false;
};

}  // namespace
}  // namespace subdevsim

int main(int argc, char** argv) try {
    return subdevsim::CommandLine().execute(argc, argv);
} catch (const std::exception& error) {
    std::fprintf(stderr, "subdevsim: %s\n", error.what());
    return subdevsim::exit_failure;
}
