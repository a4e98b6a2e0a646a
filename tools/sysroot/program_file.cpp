#include "tools/sysroot/program_file.hpp"

#include <elf.h>
#include <fcntl.h>

#include <algorithm>

namespace subdevsim::preload {

ProgramFile::ProgramFile(const char* real_path) {
    const KeepErrno keep;
    const auto fd = static_cast<int>(
        kernel(SYS_openat, AT_FDCWD, real_path, O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (fd < 0) return;
    kernel(SYS_pread64, fd, text_, longest_text, 0);
    if (std::memcmp(text_, "#!", 2) == 0) read_script_line();
    if (std::memcmp(text_, ELFMAG, SELFMAG) == 0) read_elf(fd);
    close_quietly(fd);
}

void ProgramFile::read_script_line() {
    size_t end = strcspn(text_, "\n");
    while (text_[end - 1] == ' ' || text_[end - 1] == '\t') --end;
    text_[end] = '\0';
    interpreter_ = 2 + strspn(text_ + 2, " \t");
    const size_t name_end = interpreter_ + strcspn(interpreter(), " \t");
    argument_ = name_end + strspn(text_ + name_end, " \t");
    text_[name_end] = '\0';
    if (*interpreter()) kind_ = Kind::script;
}

void ProgramFile::read_elf(int fd) {
    Elf64_Ehdr header;
    std::memcpy(&header, text_, sizeof header);
    kind_ = header.e_machine == EM_AARCH64 ? Kind::arm64 : Kind::other_machine;
    for (size_t i = 0; kind_ == Kind::arm64 && i < header.e_phnum; ++i) {
        Elf64_Phdr part{};
        if (kernel(SYS_pread64, fd, &part, sizeof part, header.e_phoff + i * sizeof part) <= 0)
            return;
        if (part.p_type != PT_INTERP) continue;
        std::memset(text_, 0, sizeof text_);
        kernel(SYS_pread64, fd, text_, std::min<u64>(part.p_filesz, longest_text), part.p_offset);
        interpreter_ = 0;
        return;
    }
}

}  // namespace subdevsim::preload
