#include "tools/sysroot/program_file.hpp"

#include <elf.h>
#include <fcntl.h>

#include <algorithm>
#include <span>

namespace subdevsim::preload {
namespace {

#ifdef __aarch64__
constexpr int native_machine = EM_AARCH64;
#else
constexpr int native_machine = EM_X86_64;
#endif

// Fills `room` from a table in the file, and returns the entries that were there and fitted.
template <class Entry, size_t Capacity>
std::span<const Entry> read_table(int fd, u64 offset, u64 count, Entry (&room)[Capacity]) {
    const long size =
        kernel(SYS_pread64, fd, room, std::min<u64>(count, Capacity) * sizeof(Entry), offset);
    return {room, size > 0 ? static_cast<size_t>(size) / sizeof(Entry) : 0};
}

// The loader can be started as a program. Its library name tells it from a static one.
bool has_library_name(int fd, const Elf64_Phdr& dynamic) {
    Elf64_Dyn room[32];
    return std::ranges::any_of(
        read_table(fd, dynamic.p_offset, dynamic.p_filesz / sizeof(Elf64_Dyn), room),
        [](const Elf64_Dyn& entry) { return entry.d_tag == DT_SONAME; });
}

// Go's linker makes this section, and stripping leaves it.
bool has_go_section(int fd, const Elf64_Ehdr& header) {
    Elf64_Shdr section[1];
    if (header.e_shoff == 0 ||
        read_table(fd, header.e_shoff + header.e_shstrndx * sizeof section, 1, section).empty())
        return false;
    char room[1024];
    const std::span names = read_table(fd, section->sh_offset, section->sh_size, room);
    return std::string_view(names.data(), names.size()).find(".go.buildinfo") !=
           std::string_view::npos;
}

}  // namespace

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
    if (header.e_ident[EI_CLASS] != ELFCLASS64) return;
    is_native_ = header.e_machine == native_machine;
    is_go_ = has_go_section(fd, header);

    Elf64_Phdr room[24];
    const std::span parts = read_table(fd, header.e_phoff, header.e_phnum, room);
    const auto loader = std::ranges::find(parts, u32{PT_INTERP}, &Elf64_Phdr::p_type);
    if (loader == parts.end()) {
        const auto dynamic = std::ranges::find(parts, u32{PT_DYNAMIC}, &Elf64_Phdr::p_type);
        is_static_ = !parts.empty() && (dynamic == parts.end() || !has_library_name(fd, *dynamic));
        return;
    }
    std::memset(text_, 0, sizeof text_);
    kernel(SYS_pread64, fd, text_, std::min<u64>(loader->p_filesz, longest_text), loader->p_offset);
    interpreter_ = 0;
}

}  // namespace subdevsim::preload
