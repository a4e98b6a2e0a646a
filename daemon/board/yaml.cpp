#include "daemon/board/yaml.hpp"

#include <yaml.h>

#include <map>
#include <set>
#include <utility>

#include "drivers/settings/vocabulary.hpp"

namespace subdevsim {
namespace {

constexpr size_t max_nesting = 64;
constexpr size_t max_values = 400'000;
constexpr size_t max_expanded_text = 16 << 20;
constexpr std::string_view undecodable = "\ufffd";

// Builds the tree from the parser's events, so the limits hold before memory is spent.
class TreeBuilder {
public:
    std::vector<Setting> take_documents() { return std::move(documents_); }

    void add(const yaml_event_t& event, const Place& place) {
        switch (event.type) {
        case YAML_SCALAR_EVENT:
            return add_scalar(event, place);
        case YAML_ALIAS_EVENT:
            return add_alias(anchor_name(event.data.alias.anchor), place);
        case YAML_SEQUENCE_START_EVENT:
            return begin(Setting::Kind::list, place, anchor_name(event.data.sequence_start.anchor));
        case YAML_MAPPING_START_EVENT:
            return begin(Setting::Kind::map, place, anchor_name(event.data.mapping_start.anchor));
        case YAML_SEQUENCE_END_EVENT:
        case YAML_MAPPING_END_EVENT:
            return end();
        default:
            return;
        }
    }

private:
    static std::string anchor_name(const yaml_char_t* name) {
        return name ? reinterpret_cast<const char*>(name) : "";
    }

    void add_scalar(const yaml_event_t& event, const Place& place) {
        Setting scalar(
            Setting::Kind::scalar, place,
            {reinterpret_cast<const char*>(event.data.scalar.value), event.data.scalar.length});
        if (scalar.text().find(undecodable) != std::string::npos)
            scalar.fail("this is not UTF-8 text; save the file as UTF-8");
        account(scalar, place, open_.size());
        const bool empty_document = open_.empty() && scalar.text().empty();
        if (!empty_document) finish(std::move(scalar), anchor_name(event.data.scalar.anchor));
    }

    void add_alias(const std::string& name, const Place& place) {
        const auto found = anchors_.find(name);
        if (found == anchors_.end()) {
            std::vector<std::string> names;
            names.reserve(anchors_.size());
            for (const auto& [anchor, value] : anchors_) names.push_back(anchor);
            throw BoardError(place, fmt::format("no anchor {} is complete before this alias{}",
                                                quote(name), suggestion(name, names)));
        }
        account(found->second, place, open_.size());
        finish(found->second, {});
    }

    void account(const Setting& setting, const Place& at, size_t depth) {
        const bool scalar = setting.kind() == Setting::Kind::scalar;
        if (!scalar && depth >= max_nesting)
            throw BoardError(at, fmt::format("nesting is deeper than {} levels", max_nesting));
        if (scalar) text_bytes_ += setting.text().size();
        if (++values_ > max_values || text_bytes_ > max_expanded_text)
            throw BoardError(at, fmt::format("the board has more than {} values or {} MiB of text, "
                                             "counting what its aliases expand to",
                                             max_values, max_expanded_text >> 20));
        for (const Setting& child : setting.children()) account(child, at, depth + 1);
    }

    void begin(Setting::Kind kind, const Place& place, const std::string& anchor) {
        Setting container(kind, place);
        account(container, container.place(), open_.size());
        open_.emplace_back(std::move(container), anchor);
    }

    void end() {
        auto [container, anchor] = std::move(open_.back());
        open_.pop_back();
        const bool is_map = container.kind() == Setting::Kind::map;
        finish(is_map ? merged(std::move(container)) : std::move(container), anchor);
    }

    void finish(Setting setting, const std::string& anchor) {
        if (!anchor.empty()) {
            account(setting, setting.place(), 0);
            anchors_.insert_or_assign(anchor, setting);
        }
        if (!open_.empty())
            open_.back().first.add(std::move(setting));
        else if (documents_.size() == max_boards)
            setting.fail("a file has at most {} boards", max_boards);
        else
            documents_.push_back(std::move(setting));
    }

    // Replaces `<<: *other` by those of the other map's entries that this one lacks.
    static Setting merged(Setting map) {
        const auto& children = map.children();
        std::vector<const Setting*> sources;
        for (size_t i = 0; i < children.size(); i += 2) {
            if (children[i].text() != "<<") continue;
            if (children[i + 1].kind() != Setting::Kind::list)
                sources.push_back(&children[i + 1]);
            else
                for (const Setting& item : children[i + 1].items()) sources.push_back(&item);
        }
        if (sources.empty()) return map;

        Setting result(Setting::Kind::map, map.place());
        std::set<std::string_view> keys{"<<"};
        sources.insert(sources.begin(), &map);
        for (const Setting* source : sources) {
            if (source->kind() != Setting::Kind::map) source->fail("<< can only merge maps");
            const auto& entries = source->children();
            for (size_t i = 0; i < entries.size(); i += 2) {
                const std::string& key = entries[i].text();
                const bool own_repeat = source == &map && key != "<<";  // reported when it is read
                if (!keys.insert(key).second && !own_repeat) continue;
                result.add(entries[i]);
                result.add(entries[i + 1]);
            }
        }
        return result;
    }

    std::vector<std::pair<Setting, std::string>> open_;
    std::map<std::string, Setting> anchors_;
    std::vector<Setting> documents_;
    size_t values_ = 0;
    size_t text_bytes_ = 0;
};

// A comment in an old code page does no harm, so bad bytes are marked here and refused in values.
std::string with_bad_bytes_marked(std::string_view text) {
    std::string result;
    for (size_t good = 0; (good = valid_utf8_length(text)) < text.size();
         text.remove_prefix(good + 1))
        (result += text.substr(0, good)) += undecodable;
    return result += text;
}

// A board copied from a web page comes with no-break spaces, and perhaps its code fence.
std::string without_page_marks(std::string_view text) {
    constexpr std::string_view no_break_space = "\u00a0";
    std::string result;
    result.reserve(text.size());
    while (!text.empty()) {
        if (text.starts_with("```") && (result.empty() || result.back() == '\n')) {
            text.remove_prefix(std::min(text.find('\n'), text.size()));
        } else {
            const bool is_space = text.starts_with(no_break_space);
            result += is_space ? ' ' : text.front();
            text.remove_prefix(is_space ? no_break_space.size() : 1);
        }
    }
    return result;
}

bool is_indented_with_tab(std::string_view text, size_t line) {
    for (; line > 0 && text.find('\n') != std::string_view::npos; --line)
        text.remove_prefix(text.find('\n') + 1);
    return text.substr(0, text.find_first_not_of(" \t")).find('\t') != std::string_view::npos;
}

std::string syntax_problem(const yaml_parser_t& parser, std::string_view text) {
    if (parser.error == YAML_SCANNER_ERROR && is_indented_with_tab(text, parser.problem_mark.line))
        return "this line is indented with a tab; use spaces";
    const char* problem = parser.problem ? parser.problem : "out of memory";
    if (!parser.context) return problem;
    return fmt::format("{} {} from line {}", problem, parser.context, parser.context_mark.line + 1);
}

Place place_of_offset(Place place, std::string_view text, size_t offset) {
    const std::string_view before = text.substr(0, offset);
    place.line = static_cast<u32>(std::ranges::count(before, '\n')) + 1;
    place.column = static_cast<u32>(before.size() - before.rfind('\n'));
    return place;
}

}  // namespace

// libyaml, because yaml-cpp takes gigabytes over a few megabytes of brackets before any limit of
// ours can stop it.
std::vector<Setting> parse_yaml(const std::string& text, const std::string& file_name) {
    const auto file = std::make_shared<const std::string>(file_name);
    const auto place_of = [&](const yaml_mark_t& mark) {
        return Place{file, static_cast<u32>(mark.line) + 1, static_cast<u32>(mark.column) + 1};
    };
    const std::string input = with_bad_bytes_marked(without_page_marks(text));
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) throw std::bad_alloc();
    const std::unique_ptr<yaml_parser_t, decltype(&yaml_parser_delete)> parser_owner(
        &parser, yaml_parser_delete);
    yaml_parser_set_input_string(&parser, reinterpret_cast<const u8*>(input.data()), input.size());

    TreeBuilder builder;
    for (bool ended = false; !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event))
            throw BoardError(parser.error == YAML_READER_ERROR
                                 ? place_of_offset({file}, input, parser.problem_offset)
                                 : place_of(parser.problem_mark),
                             "this is not valid YAML: " + syntax_problem(parser, input));
        const std::unique_ptr<yaml_event_t, decltype(&yaml_event_delete)> event_owner(
            &event, yaml_event_delete);
        builder.add(event, place_of(event.start_mark));
        ended = event.type == YAML_STREAM_END_EVENT;
    }
    auto documents = builder.take_documents();
    if (documents.empty()) throw BoardError({file}, "the file is empty");
    return documents;
}

}  // namespace subdevsim
