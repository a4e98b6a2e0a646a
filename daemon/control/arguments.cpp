#include "daemon/control/arguments.hpp"

#include "drivers/base/text.hpp"

namespace subdevsim {
namespace {

class JsonSink final : public FieldSink {
public:
    explicit JsonSink(Json& object) : object_(object) {}

    void text(std::string_view name, const std::string& value) override { field(name) = value; }
    void rect(std::string_view name, const Rect& value) override { field(name) = as_json(value); }
    void fraction(std::string_view name, Fraction value) override { field(name) = as_json(value); }
    void format(std::string_view name, const Format& value) override {
        field(name) = as_json(value);
    }

    void routes(std::string_view name, const std::vector<Route>& value) override {
        Json& items = field(name) = Json::array();
        for (const Route& route : value) items.push_back(as_json(route));
    }

    void list(std::string_view name, size_t count, const ItemPrinter& print_item) override {
        Json& items = field(name) = Json::array();
        for (size_t index = 0; index < count; ++index) {
            JsonSink item(items.emplace_back());
            print_item(item, index);
        }
    }

private:
    void signed_number(std::string_view name, s64 value) override { field(name) = value; }
    void unsigned_number(std::string_view name, u64 value) override { field(name) = value; }

    Json& field(std::string_view name) {
        Json* slot = &object_;
        for (const std::string_view part : split(name, '.')) slot = &(*slot)[std::string(part)];
        return *slot;
    }

    Json& object_;
};

}  // namespace

Json decode_argument(const IoctlRow* row, const PrintedArgument& argument) {
    Json object;
    JsonSink sink(object);
    if (row && row->print && !argument.bytes.empty()) row->print(sink, argument);
    return object;
}

}  // namespace subdevsim
