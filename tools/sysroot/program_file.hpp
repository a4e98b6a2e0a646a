#pragma once

#include "tools/preload/path.hpp"

namespace subdevsim::preload {

// What the first bytes of a program or library say.
class ProgramFile {
public:
    enum class Kind { unknown, script, arm64, other_machine };

    explicit ProgramFile(const char* real_path);

    Kind kind() const { return kind_; }
    // Whether it is a 64-bit program for the machine that this code was built for.
    bool is_native() const { return is_native_; }
    // No loader takes part in starting it. This and the next are known for 64-bit programs only.
    bool is_static() const { return is_static_; }
    bool is_go() const { return is_go_; }
    // A script's interpreter, or a 64-bit program's loader. A static program has none.
    const char* interpreter() const { return text_ + interpreter_; }
    // The one argument that may follow a script's interpreter.
    const char* argument() const { return text_ + argument_; }

private:
    void read_script_line();
    void read_elf(int fd);

    static constexpr size_t longest_text = 256;  // as in the kernel

    Kind kind_ = Kind::unknown;
    bool is_native_ = false;
    bool is_static_ = false;
    bool is_go_ = false;
    char text_[longest_text + 1] = {};
    size_t interpreter_ = longest_text;
    size_t argument_ = longest_text;
};

}  // namespace subdevsim::preload
