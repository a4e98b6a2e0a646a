#pragma once

#include "daemon/socket/connection.hpp"
#include "daemon/socket/socket_files.hpp"

namespace subdevsim {

// A call from the preloaded library, which copies memory for us on request.
class SocketCall : public Call {
public:
    // `on_finished` comes last, and deletes this.
    SocketCall(Connection& connection, SocketFiles& files, pid_t pid, const Packet& request,
               std::function<void()> on_finished);

    // False if the packet is not what the call is waiting for.
    bool receive(Packet& packet);
    bool nonblocking() const override { return nonblocking_; }

private:
    void on_memory_needed(Range range) override;
    void on_descriptor_needed(int number) override;
    void on_file_needed(int number) override;
    void on_store_needed(const Store& store) override;
    void on_answer(Answer answer) override;
    void on_abandoned() override { connection_.hang_up(); }
    u64 next_part_size() const;
    void fetch_next_part();

    Connection& connection_;
    SocketFiles& files_;
    std::function<void()> on_finished_;
    bool nonblocking_;
    std::optional<Range> fetching_;
    Bytes fetched_;
    std::optional<int> fetching_descriptor_;
    bool wants_its_file_ = false;
    bool awaits_confirmation_ = false;
};

}  // namespace subdevsim
