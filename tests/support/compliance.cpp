#include "tests/support/compliance.hpp"

#include "tests/support/files.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

std::string board_for_streaming(const std::string& name) {
    if (!daemon_is_instrumented) return name;
    if (name == "serdes") return resized_board(name, "1920x1080", "320x240");
    if (name == "scaling" || name == "read-only")
        return replaced(resized_board(name, "2048x1536", "322x242"), "2046x1534", "320x240");
    // A raw sensor starts in its first mode.
    if (name == "imx219")
        return replaced(resized_board(name, "10/3280x2464", "10/320x240"), "modes:\n",
                        "modes:\n      - {size: 320x240, frame_length: 1763, "
                        "crop: '(1328,1000)/640x480'}\n");
    return name;
}

Compliance::Compliance(const Words& arguments, const std::string& suite)
    : outcome_(execute(Client(suite, "v4l2-compliance").command(arguments), {.timeout = 5min})) {
    std::string node;
    std::string pad;
    for (std::string line : lines_of(outcome_.out)) {
        line.erase(0, line.rfind('\r') + 1);  // a frame counter
        line.erase(0, line.find_first_not_of(" \t"));
        if (line.starts_with("Compliance test for")) {
            node = line.substr(line.find("/dev/"));
            node.erase(node.find_first_of(": "));
        } else if (line.starts_with("Sub-Device ioctls (")) {
            const size_t start = line.find('(') + 1;
            pad = ' ' + line.substr(start, line.find(')') - start);
        } else if (line.empty()) {
            pad.clear();
        } else if (line.starts_with("test ")) {
            const size_t colon = line.rfind(": ");
            verdicts_.push_back({node, pad, line.substr(5, colon - 5), line.substr(colon + 2)});
        } else if (line.find("fail:") != line.npos || line.find("warn:") != line.npos) {
            complaints_.push_back(fmt::format("{}: {}", node, line));
        } else if (line.starts_with("Total for") || line.starts_with("Grand Total for")) {
            total_ = line;
        }
    }
}

void Compliance::check_complaints(const Words& texts) const {
    CAPTURE(outcome_.err, complaints_);
    CHECK_FALSE(total_.empty());
    CHECK(complaints_.size() == texts.size());
    for (size_t i = 0; i < std::min(complaints_.size(), texts.size()); ++i)
        CHECK_THAT(complaints_[i], Has(texts[i]));
}

void Compliance::check_clean(const Words& warnings) const {
    check_complaints(warnings);
    CHECK_THAT(total_, Has(fmt::format("Failed: 0, Warnings: {}", warnings.size())));
    CHECK(outcome_.status == 0);
}

void Compliance::check_clean_except(const std::string& node, const Words& excused) const {
    CHECK_THAT(total_, Has("Warnings: 0"));
    for (const std::string& complaint : complaints_) {
        CHECK_THAT(complaint, StartsWith(node + ':'));
        CAPTURE(complaint);
        CHECK(std::ranges::any_of(
            excused, [&](const std::string& text) { return complaint.find(text) != text.npos; }));
    }
}

void Compliance::check_only_mapping_fails() const {
    CHECK_THAT(total_, Has("Warnings: 0"));
    for (const std::string& complaint : complaints_)
        CHECK_THAT(complaint, Has("mmap_bufs(") || Has("setupMmap("));
    for (const Verdict& verdict : verdicts_) {
        if (verdict.result.starts_with("Cannot test")) continue;  // DMABUF needs an exporter
        CAPTURE(verdict.node, verdict.test);
        CHECK(verdict.result.starts_with("OK") != verdict.test.starts_with("MMAP"));
    }
}

void Compliance::check_plain_ok(const std::string& node, const Words& tests) const {
    for (const std::string& test : tests) {
        std::set<std::string> results;
        for (const Verdict& verdict : verdicts_)
            if ((verdict.node == node || verdict.node + verdict.pad == node) &&
                verdict.test.starts_with(test))
                results.insert(verdict.result);
        CAPTURE(node, test);
        CHECK(results == std::set<std::string>{"OK"});
    }
}

Words Compliance::plain_oks() const {
    Words lines;
    for (const Verdict& verdict : verdicts_)
        if (verdict.result == "OK")
            lines.push_back(fmt::format("{}: {}: OK", verdict.node, verdict.test));
    return lines;
}

}  // namespace subdevsim::test
