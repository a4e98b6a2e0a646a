#include "daemon/control/tracer.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <chrono>

#include "daemon/control/arguments.hpp"
#include "drivers/base/text.hpp"
#include "drivers/catalog/known_ioctls.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {
namespace {

Json call_as_json(const CallRecord& record) {
    const Operation& operation = record.call.operation();
    const Node& node = record.file.node();
    const Answer& answer = record.answer;
    const IoctlRow* row = find_ioctl(node.entity, operation.request);
    if (!row) row = find_known_ioctl(operation.request);
    const auto now = std::chrono::duration_cast<std::chrono::microseconds>(
        std::chrono::system_clock::now().time_since_epoch());
    Json line = {
        {"time", static_cast<double>(now.count()) / 1e6},
        {"pid", record.call.calling_process()},
        {"file", record.file.id()},
        {"board", node.device.info().board},
        {"node", node.path()},
        {"entity", node.entity ? Json(node.entity->name()) : Json()},
        {"ioctl", row ? std::string(row->name) : fmt::format("{:#010x}", operation.request)},
        {"in", decode_argument(row, {record.in.argument, record.in.array, node.entity})},
        {"out", decode_argument(row, {record.out.argument, record.out.array, node.entity})},
        {"errno", answer.error ? Json(errno_name(answer.error)) : Json()},
        {"reason", answer.error ? Json(answer.reason) : Json()}};
    if (operation.kind == Operation::read) {
        line["ioctl"] = "read";
        line["in"] = {{"size", operation.size}};
        if (!answer.error)
            line["out"] = {{"size", answer.stores.empty() ? 0 : answer.stores[0].bytes.size()}};
    }
    return line;
}

// key=value pairs, with quotes only where text needs them.
std::string in_words(const Json& value) {
    if (value.is_string()) {
        const auto& text = value.get_ref<const std::string&>();
        const bool plain = !text.empty() && std::ranges::all_of(text, [](char c) {
            return std::isalnum(static_cast<u8>(c)) || c == '_' || c == '-';
        });
        if (plain) return text;
    }
    if (!value.is_structured()) return json_text(value);
    std::vector<std::string> parts;
    for (const auto& item : value.items())
        parts.push_back((value.is_object() ? item.key() + '=' : "") + in_words(item.value()));
    return fmt::format(fmt::runtime(value.is_object() ? "{{{}}}" : "[{}]"), join(parts, " "));
}

std::string call_in_words(const Json& line, const CallRecord& record) {
    const Answer& answer = record.answer;
    const std::string result = answer.error ? errno_name(answer.error) + ": " + answer.reason
                               : line["out"].is_null() || line["out"] == line["in"]
                                   ? "OK"
                                   : in_words(line["out"]);
    return fmt::format("pid {} file {} {} {}{} -> {}", json_text(line["pid"]), record.file.id(),
                       quote(record.file.node().label()), in_words(line["ioctl"]),
                       line["in"].is_null() ? "" : ' ' + in_words(line["in"]), result);
}

}  // namespace

Tracer::Tracer(EventLoop& loop, const std::string& path, bool to_log)
    : host_(loop), to_log_(to_log) {
    if (path.empty()) return;
    file_.reset(
        checked(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666),
                "cannot write the trace to " + quote(path)));
    writer_.emplace(loop.poller(), file_.get(), [this](u64 count) {
        host_.log(fmt::format("the trace lost {} lines, as its reader fell behind", count));
    });
}

void Tracer::record(const CallRecord& record) {
    if (!file_ && !to_log_) return;
    const Json line = call_as_json(record);
    if (to_log_) host_.log(call_in_words(line, record));
    if (!file_) return;
    if (writer_->write(json_text(line))) return;
    host_.log("the trace ends here, as its file cannot be written");
    writer_.reset();
    file_.reset();
}

}  // namespace subdevsim
