#pragma once

#include "tools/preload/path.hpp"

namespace subdevsim::preload {

// What the first bytes of a program or library say.
class ProgramFile {
public:
    enum class Kind { unknown, script, arm64, other_machine };

    explicit ProgramFile(const char* real_path);

    Kind kind() const { return kind_; }
    // A script's interpreter, or an arm64 program's loader. A static program has none.
    const char* interpreter() const { return text_ + interpreter_; }
    // The one argument that may follow a script's interpreter.
    const char* argument() const { return text_ + argument_; }

private:
    void read_script_line();
    void read_elf(int fd);

    static constexpr size_t longest_text = 256;  // as in the kernel

    Kind kind_ = Kind::unknown;
    char text_[longest_text + 1] = {};
    size_t interpreter_ = longest_text;
    size_t argument_ = longest_text;
};

}  // namespace subdevsim::preload
