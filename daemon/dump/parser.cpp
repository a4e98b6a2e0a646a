// Finds the statements of `media-ctl -p` in a paste, and skips every line that starts with none.
#include <set>
#include <utility>

#include "daemon/dump/media_numbers.hpp"
#include "daemon/dump/stream_parser.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim::dump {
namespace {

constexpr size_t max_statements = 100'000;

template <class... Args>
[[noreturn]] void reject(const Place& place, fmt::format_string<Args...> cause, Args&&... args) {
    throw BoardError(place, fmt::format(cause, std::forward<Args>(args)...));
}

std::optional<s64> take_entity_start(Cursor& cursor) {
    const auto start = cursor.position();
    if (!cursor.take("-")) cursor.take("*");  // Markdown may have made a bullet of it
    const auto id = cursor.take("entity") ? cursor.take_number() : std::nullopt;
    if (id && cursor.take(":")) return id;
    cursor.rewind(start);
    return std::nullopt;
}

size_t count_links(const EntityInfo& entity) {
    size_t count = 0;
    for (const PadInfo& pad : entity.pads) count += pad.links.size();
    return count;
}

// What the entity's first line promises and has not come yet.
std::string missing_part(const EntityInfo& entity) {
    if (!entity.function) return "its \"type\" line";
    if (entity.routes.size() < entity.declared_routes.value_or(0))
        return fmt::format("{} of its {} routes", *entity.declared_routes - entity.routes.size(),
                           *entity.declared_routes);
    if (entity.pads.size() < entity.declared_pads)
        return fmt::format("{} of its {} pads", entity.declared_pads - entity.pads.size(),
                           entity.declared_pads);
    if (count_links(entity) < entity.declared_links)
        return fmt::format("{} of its {} links", entity.declared_links - count_links(entity),
                           entity.declared_links);
    return {};
}

// In today's API, a stream that starts inside an entity comes from an internal sink pad.
void add_internal_pads(EntityInfo& entity) {
    for (RouteLine& line : entity.routes) {
        if (!line.from_inside || line.route.source.pad >= entity.declared_pads) continue;
        if (entity.pads.size() == max_pads)
            reject(line.place, "an entity has at most {} pads", max_pads);
        PadInfo pad{.flags = MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_INTERNAL, .is_added = true};
        for (const StreamInfo& stream : entity.pads[line.route.source.pad].streams)
            if (stream.id == line.route.source.id)
                pad.streams.push_back({0, stream.format, stream.lost_code_name});
        line.route.sink = {static_cast<u32>(entity.pads.size()), 0};
        entity.pads.push_back(std::move(pad));
    }
}

class DumpParser {
public:
    DumpParser(const std::string& text, const std::string& file_name) : cursor_(text, file_name) {}

    std::vector<DeviceDump> parse() {
        const Place start = cursor_.place();
        size_t statements = 0;
        while (cursor_.more()) {
            here_ = cursor_.place();
            if (!read_statement())
                skip_prose();
            else if (++statements > max_statements)
                reject(here_, "a dump has at most {} entities, pads, formats and links in all",
                       max_statements);
        }
        close_entity();
        if (!devices_.empty() && devices_.back().entities.empty() && !has_topology_heading_)
            reject(devices_.back().place,
                   "the dump is cut off: this device's \"Device topology\" is missing");
        if (devices_.empty())
            reject(start,
                   "there is no `media-ctl -p` output here: no line starts with \"- entity\"");
        if (devices_.size() == 1 && !devices_[0].media_number)
            devices_[0].media_number = media_numbers_.mentioned();
        for (DeviceDump& device : devices_) resolve_links(device);
        return std::move(devices_);
    }

private:
    bool read_statement() {
        if (entity_ &&
            (read_type() || read_node() || read_route() || read_pad() || read_pad_detail()))
            return true;
        return read_entity() || read_heading() || (in_header_ && read_header_field());
    }

    // Talk about a dump often repeats lines of it, which must not be added to its last entity.
    void skip_prose() {
        media_numbers_.read_prose(cursor_.rest_of_line());
        cursor_.skip_line();
        if (entity_ && missing_part(*entity_).empty()) close_entity();
    }

    bool read_heading() {
        if (cursor_.take("device topology")) {
            close_entity();
            has_topology_heading_ = true;
            in_header_ = false;
            return true;
        }
        const bool first_line = cursor_.take("media controller api version");
        if (!first_line && !cursor_.take("media device information")) return false;
        close_entity();
        if (!in_header_ || first_line || devices_.back().driver) start_device();
        in_header_ = true;
        if (first_line) read_version();
        while (cursor_.take("--")) cursor_.take_word("-");
        return true;
    }

    void start_device() {
        // A header with nothing after it is someone quoting that part alone.
        if (!devices_.empty() && devices_.back().entities.empty() && !has_topology_heading_)
            devices_.pop_back();
        if (devices_.size() == max_boards)
            reject(here_, "a file has at most {} devices", max_boards);
        devices_.emplace_back().place = here_;
        devices_.back().media_number = media_numbers_.take_for_next_device();
        has_topology_heading_ = false;
    }

    void read_version() {
        std::vector<s64> parts;
        while (const auto part = cursor_.take_number()) {
            parts.push_back(*part);
            if (!cursor_.take(".")) break;
        }
        // Before Linux 4.14, these were numbers of the media controller's own, such as 0.1.0.
        if (parts.size() >= 2) devices_.back().kernel = {parts[0], parts[1]};
    }

    bool read_header_field() {
        DeviceDump& device = devices_.back();
        const auto read = [&](std::string_view label, std::string_view next_label,
                              std::optional<std::string>& field, size_t longest) {
            if (field || !cursor_.take(label)) return false;
            std::string_view value = cursor_.rest_of_line();
            const bool lost_line_breaks = value.find(" hw revision") != std::string_view::npos;
            if (lost_line_breaks) value = value.substr(0, value.find(next_label));
            field = checked_text(trim(value), longest);
            cursor_.advance(value.size());
            return true;
        };
        if (cursor_.take("hw revision")) {
            device.hw_revision = static_cast<u32>(parse_integer(cursor_.take_word()).value_or(0));
            return true;
        }
        if (cursor_.take("driver version")) {
            read_version();
            return true;
        }
        return read("driver", " model", device.driver, 15) ||
               read("model", " serial", device.model, 31) ||
               read("serial", " bus info", device.serial, 39) ||
               read("bus info", " hw revision", device.bus_info, 31);
    }

    // The kernel cuts long names, even in the middle of a letter.
    std::string checked_text(std::string_view text, size_t longest) const {
        const size_t valid = valid_utf8_length(text);
        if (valid < text.size() && text.size() >= longest && text.size() - valid < 4)
            text = text.substr(0, valid);
        if (valid < text.size() || text.find('\0') != std::string_view::npos)
            reject(here_, "this line is not UTF-8 text; save the file as UTF-8");
        if (text.size() > longest)
            reject(here_, "{} is longer than V4L2's {} bytes", quote(text), longest);
        return std::string(text);
    }

    bool read_entity() {
        const auto id = take_entity_start(cursor_);
        if (!id) return false;
        close_entity();
        EntityInfo entity{here_};
        if (!read_name_and_counts(entity))
            reject(here_,
                   "the dump is damaged or cut off: expected a name, and counts like \"(2 pads, 3 "
                   "links)\"");
        if (*id < 1 || *id > max_entity_id)
            reject(here_, "entity ids run from 1 to {}", max_entity_id);
        if (entity.declared_pads > max_pads)
            reject(here_, "an entity has at most {} pads", max_pads);
        entity.id = static_cast<u32>(*id);

        const bool continues = !devices_.empty() && (devices_.back().entities.empty() ||
                                                     devices_.back().entities.back().id < *id);
        is_repeat_ = !continues && seen_.contains({entity.id, entity.name});
        if (!continues && !is_repeat_) start_device();
        if (!is_repeat_ && devices_.back().entities.size() == max_entities)
            reject(here_, "a board has at most {} entities", max_entities);
        in_header_ = false;
        entity_ = std::move(entity);
        return true;
    }

    // A name may have brackets of its own.
    bool read_name_and_counts(EntityInfo& entity) {
        cursor_.more();
        std::string name;
        while (const auto part = name.size() < 80 ? cursor_.take_until("(") : std::nullopt) {
            name += *part;
            const auto after_bracket = cursor_.position();
            const auto pads = take_count("pad");
            const auto links = pads && cursor_.take(",") ? take_count("link") : std::nullopt;
            if (links && cursor_.take(",")) entity.declared_routes = take_count("route");
            if (links && cursor_.take(")")) {
                if (name.ends_with(' ')) name.pop_back();
                entity.name = checked_text(name, 31);
                entity.declared_pads = *pads;
                entity.declared_links = *links;
                return true;
            }
            cursor_.rewind(after_bracket);
            name += '(';
        }
        return false;
    }

    std::optional<u32> take_count(std::string_view noun) {
        const auto count = cursor_.take_number();
        if (!count || *count < 0 || *count > UINT32_MAX || !cursor_.take(noun)) return std::nullopt;
        cursor_.take("s");
        return static_cast<u32>(*count);
    }

    void close_entity() {
        auto entity = std::exchange(entity_, std::nullopt);
        if (!entity || is_repeat_) return;
        if (const std::string missing = missing_part(*entity); !missing.empty())
            reject(entity->place, "the dump is cut off: entity {} lacks {}", quote(entity->name),
                   missing);
        add_internal_pads(*entity);
        seen_.emplace(entity->id, entity->name);
        devices_.back().entities.push_back(std::move(*entity));
    }

    bool read_type() {
        if (entity_->function || !cursor_.take("type")) return false;
        static constexpr Named<u32> subtypes[] = {
            {"sensor", MEDIA_ENT_F_CAM_SENSOR}, {"flash", MEDIA_ENT_F_FLASH},
            {"lens", MEDIA_ENT_F_LENS},         {"decoder", MEDIA_ENT_F_ATV_DECODER},
            {"tuner", MEDIA_ENT_F_TUNER},       {"v4l", MEDIA_ENT_F_IO_V4L},
            {"fb", MEDIA_ENT_T_DEVNODE_FB},     {"alsa", MEDIA_ENT_T_DEVNODE_ALSA},
            {"dvb", MEDIA_ENT_T_DEVNODE_DVB}};
        const u32 general = cursor_.take("v4l2 subdev") ? MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN
                            : cursor_.take("node")      ? MEDIA_ENT_T_DEVNODE_UNKNOWN
                                                        : MEDIA_ENT_F_UNKNOWN;
        if (general == MEDIA_ENT_F_UNKNOWN) cursor_.take("unknown");
        if (!cursor_.take("subtype"))
            reject(here_, "the dump is damaged or cut off: expected \"subtype\"");
        const auto* subtype =
            std::ranges::find(subtypes, lowercase(cursor_.take_word()), &Named<u32>::name);
        entity_->function = subtype == std::end(subtypes) ? general : subtype->value;
        if (cursor_.take("flags"))
            entity_->flags = static_cast<u32>(
                parse_integer("0x" + std::string(cursor_.take_word())).value_or(0));
        return true;
    }

    bool read_node() {
        if (!cursor_.take("device node name")) return false;
        entity_->node = cursor_.take_word("_-/.");
        return true;
    }

    bool read_route() {
        if (cursor_.take("routes:")) return true;
        const auto start = cursor_.position();
        u32 numbers[4] = {};
        const std::string_view separators[] = {"/", "->", "/", "["};
        for (size_t i = 0; i < 4; ++i) {
            const auto number = entity_->pads.empty() ? cursor_.take_number() : std::nullopt;
            if (!number || !cursor_.take(separators[i])) {
                cursor_.rewind(start);
                return false;
            }
            numbers[i] = static_cast<u32>(std::clamp<s64>(*number, 0, UINT32_MAX));
        }
        Route route{{numbers[0], numbers[1]}, {numbers[2], numbers[3]}, false};
        bool from_inside = false;
        for (const std::string& flag : bracketed_flags()) {
            from_inside |= flag == "source";
            route.active |= flag == "active";
            route.immutable |= flag == "immutable";
        }
        if (entity_->routes.size() == uapi::max_routes)
            reject(here_, "an entity has at most {} routes", uapi::max_routes);
        entity_->routes.push_back({here_, route, from_inside});
        return true;
    }

    std::vector<std::string> bracketed_flags() {
        std::vector<std::string> flags;
        while (!cursor_.take("]")) {
            cursor_.take(",");
            if (flags.emplace_back(lowercase(cursor_.take_word())).empty() || flags.size() > 16)
                reject(here_, "the dump is damaged or cut off: the flags lack their \"]\"");
        }
        return flags;
    }

    // media-ctl prints the flags that it has no name for in hex.
    template <class Table>
    u32 flag_value(std::string name, const Table& table) const {
        std::ranges::replace(name, '_', '-');
        if (const auto number = parse_integer(name)) return static_cast<u32>(*number);
        return Setting(Setting::Kind::scalar, here_, name).choice(table, "flag").value;
    }

    bool read_pad() {
        const auto start = cursor_.position();
        const auto index = cursor_.take("pad") ? cursor_.take_number() : std::nullopt;
        if (!index || !cursor_.take(":")) {
            cursor_.rewind(start);
            return false;
        }
        if (!is_repeat_ &&
            (*index != std::ssize(entity_->pads) || *index >= entity_->declared_pads))
            reject(here_, "the dump is damaged: entity {} has {} pads, and pad {} is not its next",
                   quote(entity_->name), entity_->declared_pads, *index);
        PadInfo& pad = entity_->pads.emplace_back();
        // Older versions say "Unknown" for a pad with neither direction, and newer ones nothing.
        if (trim(cursor_.rest_of_line()).empty() || cursor_.take("unknown")) return true;
        if (const auto word = trim(cursor_.rest_of_line());
            !is_repeat_ && (word.starts_with("Sink") || word.starts_with("Source")))
            devices_.back().hides_must_connect = true;
        do pad.flags |= flag_value(lowercase(cursor_.take_word()), pad_flag_names);
        while (cursor_.take(","));
        return true;
    }

    bool read_pad_detail() {
        if (entity_->pads.empty()) return false;
        PadInfo& pad = entity_->pads.back();
        if (const auto stream = take_stream(cursor_)) {
            if (!std::ranges::count(pad.streams, stream->id, &StreamInfo::id))
                pad.streams.push_back(*stream);
            return true;
        }
        if (cursor_.take("[ dv.")) {
            const std::string kind = lowercase(cursor_.take_word());
            cursor_.take(":");
            const auto text = cursor_.take_until("]");
            if (!text) reject(here_, "the dump is cut off: this line lacks its \"]\"");
            if (kind == "caps" || kind == "detect" || kind == "query" || kind == "current")
                pad.dv.emplace(kind, checked_text(trim(*text), text->size()));
            return true;
        }
        const bool outgoing = cursor_.take("-> \"");
        if (!outgoing && !cursor_.take("<- \"")) return false;
        const auto remote = cursor_.take_until("\":");
        const auto index = cursor_.take_number();
        if (!remote || !index || *index < 0 || *index >= max_pads || !cursor_.take("["))
            reject(here_,
                   "the dump is damaged or cut off: expected a link like -> \"name\":0 [ENABLED]");
        LinkLine link{here_, outgoing, checked_text(*remote, 31), static_cast<u32>(*index), 0};
        for (const std::string& flag : bracketed_flags())
            link.flags |= flag_value(flag, link_flag_names);
        link.flags &= MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE | MEDIA_LNK_FL_DYNAMIC;
        pad.links.push_back(std::move(link));
        return true;
    }

    Cursor cursor_;
    Place here_;
    MediaNumbers media_numbers_;
    std::vector<DeviceDump> devices_;
    std::optional<EntityInfo> entity_;
    std::set<std::pair<u32, std::string>> seen_;
    bool is_repeat_ = false;
    bool in_header_ = false;
    bool has_topology_heading_ = false;
};

}  // namespace

bool looks_like_dump(const std::string& text) {
    Cursor cursor(text, {});
    bool found = false;
    for (; cursor.more(); cursor.skip_line()) {
        if (cursor.take("entities:")) return false;
        found = found || take_entity_start(cursor) || cursor.take("media controller api version") ||
                cursor.take("media device information");
    }
    return found;
}

std::vector<DeviceDump> parse(const std::string& text, const std::string& file_name) {
    return DumpParser(text, file_name).parse();
}

}  // namespace subdevsim::dump
