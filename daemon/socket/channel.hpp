#pragma once

#include "daemon/control/control_service.hpp"
#include "daemon/machine/machine.hpp"
#include "daemon/socket/mailbox.hpp"
#include "daemon/socket/socket_call.hpp"
#include "daemon/socket/socket_files.hpp"
#include "daemon/socket/uevents.hpp"

namespace subdevsim {

// Serves the requests on one client's channel.
class Channel {
public:
    struct Services {
        EventLoop& loop;
        Machine& machine;
        SocketFiles& files;
        ControlService& control;
        Uevents& uevents;
    };

    Channel(Services services, ClientSocket socket, bool administrator,
            std::function<void()> on_closed);

private:
    struct Result {
        wire::Fields fields{};
        UniqueFd fd{};
        int error = 0;
    };

    bool on_packet(Packet& packet);
    void act_for(pid_t caller);
    void start_call(Packet& packet);
    Result serve(const Packet& packet);
    void start_command(const Packet& packet);
    void send_answer(const ControlService::Answer& answer);

    Services services_;
    pid_t client_;
    pid_t caller_;  // of the present request
    bool administrator_;
    Charge charge_;
    Connection connection_;
    std::unique_ptr<SocketCall> call_;
    std::optional<Mailbox> mailbox_;
    Attachments attachments_{client_};
    ControlService::PendingCommand command_;
};

}  // namespace subdevsim
