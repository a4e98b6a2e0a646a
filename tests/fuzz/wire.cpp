// Clients that speak the socket's protocol, well or badly, to channels on socket pairs.
#include <fcntl.h>
#include <sys/mman.h>

#include <array>

#include "daemon/socket/channel.hpp"
#include "daemon/socket/message.hpp"
#include "daemon/socket/socket_pairs.hpp"
#include "drivers/base/clock.hpp"
#include "tests/fuzz/bench.hpp"
#include "tests/fuzz/requests.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

using wire::Header;
using wire::header_for;
using wire::Op;

class Clients {
public:
    Clients(Bench& bench, Input& input)
        : bench_(bench), in_(input), files_(bench.loop), uevents_(bench.loop) {
        bench.loop.set_runs_free(true);
        const std::vector<Node*> nodes = bench.nodes();
        for (size_t i = 0; i < nodes.size(); ++i) {
            Node& node = *nodes[i];
            held_.push_back({i, files_.open(node, O_RDWR | (i % 2 ? O_NONBLOCK : 0), client_pid)});
        }
    }

    // The clients act between two turns of the daemon's own loop.
    void run() {
        turn();
        bench_.loop.run();
    }

private:
    struct Held {
        size_t node;
        UniqueFd fd;
    };
    struct Client {
        UniqueFd socket;
        std::unique_ptr<Channel> channel;
        Request request;
        std::deque<Request> planned;
        size_t file = 0;
        std::optional<size_t> opening;  // a node
        bool busy = false;
        bool expects_data = false;
        std::optional<Header> answer;
    };

    void turn() {
        if (!in_.empty())
            step(clients_[in_.below(8) == 7]);
        else
            check_that_others_are_served();
        next_turn_ = bench_.loop.EventLoop::call_at(monotonic_ns(), [this] { turn(); });
    }

    void check_that_others_are_served() {
        if (!bystander_.channel) {
            require(last_turns_ == 0, "a channel outlives the faults of others");
            connect(bystander_);
            send(bystander_, header_for(wire::Open{1, O_RDONLY}));
        }
        receive(bystander_);
        require(++last_turns_ < 10, "a new client gets an answer");
        if (!bystander_.answer) return;
        require(bystander_.answer->error == ENXIO, "a new client gets the right answer");
        bench_.loop.stop();
    }

    void connect(Client& client) {
        auto [ours, theirs] = socket_pair();
        client = {};
        client.socket = std::move(ours);
        client.channel = std::make_unique<Channel>(
            Channel::Services{bench_.loop, bench_.machine, files_, bench_.control, uevents_},
            ClientSocket(std::move(theirs), client_pid), &client == clients_.data(),
            [&client] { client.channel.reset(); });
    }

    void spoil_field(Header& header, size_t index) {
        auto words = header.fields.as<std::array<u64, 3>>();
        words[index] = in_.wide_number();
        header.fields = wire::Fields::of(words);
    }

    void send(Client& client, Header header, Bytes payload = {}, int fd = -1) {
        size_t header_size = sizeof header;
        if (in_.byte() >= 248) {
            switch (in_.below(8)) {
            case 0:
                header.op = static_cast<Op>(in_.byte() % 22);
                break;
            case 1:
                header.error = static_cast<s32>(in_.number());
                break;
            case 2:
                spoil_field(header, 0);
                break;
            case 3:
                spoil_field(header, 1 + in_.below(2));
                break;
            case 4:
                header.version ^= in_.number();
                break;
            case 5:
                payload.resize(in_.number() % (wire::max_payload + 2));
                break;
            case 6:
                fd = in_.below(2) ? memory_.get() : -1;
                break;
            default:
                header_size = in_.below(sizeof header);
                payload.clear();
            }
        }
        if (header.op == Op::monitor) return;  // it would listen to this machine's own devices
        iovec parts[] = {{&header, header_size}, {payload.data(), payload.size()}};
        wire::send_packet(sendmsg, client.socket.get(), parts, fd, MSG_DONTWAIT);
    }

    // Does what the library would with each packet that has come.
    void receive(Client& client) {
        static std::array<u8, wire::max_payload> payload;
        while (true) {
            Header header;
            iovec parts[] = {{&header, sizeof header}, {payload.data(), payload.size()}};
            int number = -1;
            const ssize_t size =
                wire::receive_packet(recvmsg, client.socket.get(), parts, number, MSG_DONTWAIT);
            UniqueFd fd(number);
            if (size <= 0) return;
            if (std::exchange(client.expects_data, false)) continue;
            require(size >= ssize_t{sizeof header} && header.version == wire::protocol,
                    "the daemon's packets have headers");
            if (header.op == Op::store) {
                client.expects_data = true;
            } else if (header.op == Op::confirm_stores) {
                send(client, {.op = Op::stored, .error = in_.rarely() ? EFAULT : 0});
            } else if (header.op == Op::fetch) {
                const auto fetch = header.fields.as<wire::Fetch>();
                require(fetch.size <= wire::max_payload, "a fetch fits a packet");
                const auto bytes = client.request.memory({fetch.address, fetch.size});
                send(client, {.op = Op::memory, .error = bytes ? 0 : EFAULT},
                     bytes.value_or(Bytes()));
            } else if (header.op == Op::fetch_descriptor) {
                send(client, {.op = Op::descriptor}, {},
                     (in_.below(2) ? in_.pick(held_).fd : memory_).get());
            } else {
                require(header.op == Op::done && header.error >= 0, "a request ends in `done`");
                reach.successes += header.error == 0;
                client.answer = header;
                client.busy = false;
                if (const auto node = std::exchange(client.opening, {}); node && fd)
                    held_[client.file] = {*node, std::move(fd)};
            }
        }
    }

    void send_ioctl(Client& client, Request request) {
        client.request = std::move(request);
        send(client, header_for(wire::Ioctl{client.request.number, argument_address, 0}),
             in_.rarely() ? Bytes() : client.request.argument, held_[client.file].fd.get());
    }

    void step(Client& client) {
        if (!client.channel) connect(client);
        if (in_.rarely()) {
            bench_.loop.fire_timers();
            bench_.loop.finish_rendering();
        } else {
            receive(client);
        }
        if (client.busy && !in_.rarely()) {
            if (in_.below(4) == 3) send(client, {.op = Op::interrupt});
            return;
        }
        client.busy = true;
        if (client.planned.empty()) return send_new_request(client);
        send_ioctl(client, std::move(client.planned.front()));
        client.planned.pop_front();
    }

    s32 any_descriptor_number() { return static_cast<s32>(in_.below(3)); }
    wire::Listing any_listing() { return static_cast<wire::Listing>(in_.below(4)); }

    // The id of an epoll entry, if the last answer had one.
    static Bytes last_id(const Client& client) {
        const auto id = client.answer.value_or(Header{}).fields.as<std::array<u8, sizeof(u64)>>();
        return {id.begin(), id.end()};
    }

    void send_new_request(Client& client) {
        client.file = in_.below(held_.size());
        const int fd = held_[client.file].fd.get();
        const std::vector<Node*> nodes = bench_.nodes();
        const Node& node = *nodes[held_[client.file].node];
        switch (in_.below(20)) {
        case 8:
        case 9:
        case 10:
            for (Request& request : streaming_requests(in_, node))
                client.planned.push_back(std::move(request));
            client.busy = false;
            break;
        case 11:
            client.opening = in_.below(nodes.size());
            return send(client,
                        header_for(wire::Open{nodes[*client.opening]->rdev(), in_.number()}));
        case 12:
            return send(client, header_for(wire::Read{argument_address, in_.wide_number()}), {},
                        fd);
        case 13:
            return send(client,
                        header_for(wire::Map{u64{in_.number()} << 12, in_.wide_number(),
                                             static_cast<s32>(in_.below(4)), MAP_SHARED}),
                        {}, fd);
        case 14: {
            const auto words = pick_command(in_);
            const std::string text = words[0] + '\0' + words[1];
            return send(client, {.op = Op::command}, {text.begin(), text.end()});
        }
        case 15:
            return send(client, {Op::epoll_ready, 0, client.answer.value_or(Header{}).fields});
        case 16:
            return send(client, header_for(wire::Poll{in_.number(), in_.number()}), {}, fd);
        case 17:
            return send(client,
                        header_for(wire::EpollAdd{any_descriptor_number(), any_listing(),
                                                  in_.number(), in_.number()}),
                        last_id(client), fd);
        case 18:
            if (in_.below(2) == 0) return send(client, {Op::lock_file}, {}, fd);
            return send(client, header_for(wire::EpollDrop{any_descriptor_number(), any_listing()}),
                        last_id(client), fd);
        case 19:
            client.socket.reset();
            break;
        default:
            send_ioctl(client, any_request(in_, node));
        }
    }

    Bench& bench_;
    Input& in_;
    SocketFiles files_;
    Uevents uevents_;
    UniqueFd memory_ = sealed_memory();
    std::vector<Held> held_;
    std::array<Client, 2> clients_;  // the first is an administrator
    Client bystander_;
    int last_turns_ = 0;
    Timer next_turn_;
};

}  // namespace

void fuzz_wire(std::span<const u8> bytes) {
    Input input(bytes);
    on_bench(pick_board(input), [&](Bench& bench) { Clients(bench, input).run(); });
}

}  // namespace subdevsim::fuzz
