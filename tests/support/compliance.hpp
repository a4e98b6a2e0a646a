#pragma once

#include "tests/support/clients.hpp"

namespace subdevsim::test {

// A built-in board to stream from. v4l2-compliance waits only 2 s for a frame, which is too little
// for a large one under a sanitizer, so an instrumented daemon starts with small formats.
std::string board_for_streaming(const std::string& name);

// One run of v4l2-compliance.
class Compliance {
public:
    explicit Compliance(const Words& arguments, const std::string& suite = trixie);

    const std::string& total() const { return total_; }
    // The tests that gave a plain OK, in order, as `/dev/video0: VIDIOC_G_FMT: OK`.
    Words plain_oks() const;

    // Checks for 0 failures, and for exactly the warnings that have these texts, in this order.
    void check_clean(const Words& warnings = {}) const;
    // Checks for exactly the failures and warnings that have these texts, in this order.
    void check_complaints(const Words& texts) const;
    // Checks that each test ran on this node, and every time gave a plain OK: the totals also count
    // "OK (Not Supported)" as a success. A test is named by the start of its line. `node` is a
    // path, and may go on to name one pad: "/dev/v4l-subdev2 Sink Pad 0".
    void check_plain_ok(const std::string& node, const Words& tests) const;
    // Checks that each failure or warning is on this node, and has one of these texts.
    void check_clean_except(const std::string& node, const Words& excused) const;
    // Checks that the MMAP tests fail where they map a buffer, and that nothing else does.
    void check_only_mapping_fails() const;

private:
    struct Verdict {
        std::string node;
        std::string pad;
        std::string test;
        std::string result;
    };

    Outcome outcome_;
    std::vector<Verdict> verdicts_;
    Words complaints_;
    std::string total_;
};

}  // namespace subdevsim::test
