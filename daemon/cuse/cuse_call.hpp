#pragma once

#include "daemon/cuse/cuse_file.hpp"
#include "drivers/core/call/call.hpp"

namespace subdevsim {

// A call through CUSE. For an ioctl, the kernel moves only the memory that we name in a "retry"
// reply, and then sends the call again, so this object outlives several rounds.
class CuseCall : public Call {
public:
    CuseCall(CuseFile& file, fuse_req_t handle, const Operation& operation, int known_flags);
    // Dropping a call answers it.
    ~CuseCall() override;

    pid_t thread() const { return thread_; }
    bool retrying() const { return handle_ == nullptr; }
    bool expects(pid_t caller, const CuseRound& round) const;
    // Takes the first round, or the one that brings the argument.
    void start(const CuseRound& round);
    void resume(const CuseRound& round);

    bool nonblocking() const override;
    pid_t calling_process() const override;
    void check_can_take_descriptor() const override;
    std::string mmap_obstacle() const override;

private:
    void on_memory_needed(Range range) override;
    void on_descriptor_needed(int number) override;
    void on_file_needed(int number) override;
    void on_waiting() override;
    void on_answer(Answer answer) override;
    void on_abandoned() override;
    void retry(Range in, std::vector<Range> out);
    template <class Result, class Work, class Done>
    void aside(Result result, Work work, Done done);
    void write_stores();
    bool name_outputs();
    void deliver();
    void deliver_read();

    CuseFile& file_;
    fuse_req_t handle_;
    pid_t thread_;
    int known_flags_;
    Range in_;
    std::vector<Range> out_;
    std::optional<Answer> answer_;
    std::shared_ptr<void> alive_;  // other threads' jobs see by it whether we still exist
};

}  // namespace subdevsim
