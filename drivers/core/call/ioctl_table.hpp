// One row for each ioctl. The rows are in tables beside their handlers.
#pragma once

#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "uapi/types.hpp"

// The first two fields of a row.
#define NAMED_IOCTL(request) request, #request

namespace subdevsim {

class Entity;
class FieldSink;
class Ioctl;
class OpenFile;
struct PrintedArgument;

// An array that the argument points to. It is copied in before the call and out after it.
struct NestedArray {
    u32 pointer_offset;
    u32 count_offset;
    u32 element_size;
    u32 max_count;
    int too_many_error;
    // Null if the argument always has the array.
    bool (*present)(std::span<const u8> argument) = nullptr;
};

struct IoctlRow {
    // A video node gives EBUSY while another file has a higher priority.
    static constexpr u32 needs_priority = 1U << 0;
    static constexpr u32 copies_out_on_error = 1U << 1;
    // It never waits, and needs nothing of the client but its argument.
    static constexpr u32 may_use_mailbox = 1U << 2;

    u32 request;
    std::string_view name;
    // Without a handler, the ioctl gives ENOTTY.
    void (*handle)(OpenFile& file, Ioctl& ioctl) = nullptr;
    void (*print)(FieldSink& out, const PrintedArgument& argument) = nullptr;
    // Null if every node of the table's kind offers it. ENOTTY comes before any other error.
    bool (*offered_by)(const Entity& entity) = nullptr;
    u32 flags = 0;
    const NestedArray* array = nullptr;

    bool has_flag(u32 flag) const { return (flags & flag) != 0; }
};

// The nodes that a table is for; `v4l2` means sub-device and video nodes alike.
enum class IoctlNodes : u8 { media, subdev, video, v4l2 };

class IoctlTable {
public:
    IoctlTable(IoctlNodes nodes, std::initializer_list<IoctlRow> rows);

    // No entity means the media node.
    bool is_for(const Entity* entity) const;
    const std::vector<IoctlRow>& rows() const { return rows_; }
    const IoctlRow* find(u32 request) const;

private:
    IoctlNodes nodes_;
    std::vector<IoctlRow> rows_;  // sorted by request
};

std::span<const IoctlTable* const> core_ioctl_tables();

// The row by which an entity's node answers, or with no entity the media node. A driver's rows
// come before the core's.
const IoctlRow* find_ioctl(const Entity* entity, u32 request);
// The core's row for a request, whichever nodes it is for.
const IoctlRow* find_core_ioctl(u32 request);

}  // namespace subdevsim
