#include "daemon/control/fault.hpp"

#include <charconv>
#include <cmath>
#include <set>

#include "daemon/control/spec_reader.hpp"
#include "drivers/base/clock.hpp"
#include "drivers/catalog/known_ioctls.hpp"

namespace subdevsim {
namespace {

constexpr int last_errno = EHWPOISON;

class FaultParser : SpecReader {
public:
    FaultParser(const std::string& spec, const Machine& machine)
        : SpecReader("fault", spec), machine_(machine), fault_{.spec = spec} {}

    Fault parse() {
        std::set<std::string> keys;
        for (const auto& [key, value] : pairs()) {
            keys.insert(key);
            set(key, value);
        }
        const bool for_calls = fault_.error || fault_.delay_ns;
        if (!for_calls && fault_.frame == FrameFault::none)
            fail("it does nothing; add errno=, delay= or frame=");
        if (fault_.frame != FrameFault::none && (for_calls || fault_.request))
            fail("frame= does not go with errno=, delay= or ioctl=; make that a second fault");
        if (keys.contains("seed") && !keys.contains("chance")) fail("seed= needs chance=");
        check_target();
        return fault_;
    }

private:
    void set(const std::string& key, const std::string& value) {
        if (key == "board")
            fault_.board = value;
        else if (key == "entity")
            fault_.entity = value;
        else if (key == "ioctl")
            fault_.request = request_named(value);
        else if (key == "errno")
            fault_.error = errno_named(value);
        else if (key == "delay")
            fault_.delay_ns = duration(value);
        else if (key == "frame")
            fault_.frame = frame_fault_named(value);
        else if (key == "after")
            fault_.after = count(key, value, 0);
        else if (key == "times")
            fault_.times = count(key, value, 1);
        else if (key == "chance")
            fault_.chance = probability(value);
        else if (key == "seed")
            fault_.dice.seed(count(key, value, 0));
        else
            fail("unknown key {}{}", quote(key),
                 suggestion(key, {"board", "entity", "ioctl", "errno", "delay", "frame", "after",
                                  "times", "chance", "seed"}));
    }

    u32 request_named(const std::string& name) const {
        if (name == "read") return 0;
        std::vector<std::string> names;
        for (const IoctlRow& row : known_ioctls()) {
            const std::string known = lowercase(names.emplace_back(row.name));
            if (known == lowercase(name) || known == "vidioc_" + lowercase(name))
                return row.request;
        }
        fail("unknown ioctl {}{}", quote(name), suggestion(name, names));
    }

    int errno_named(const std::string& name) const {
        std::vector<std::string> names;
        for (int error = 1; error <= last_errno; ++error)
            if (lowercase(names.emplace_back(errno_name(error))) == lowercase(name) ||
                parse_integer(name) == error)
                return error;
        fail("unknown errno {}{}", quote(name), suggestion(name, names));
    }

    FrameFault frame_fault_named(const std::string& name) const {
        if (name == "drop") return FrameFault::drop;
        if (name == "error") return FrameFault::error;
        if (name == "stall") return FrameFault::stall;
        fail("frame= takes drop, error or stall, not {}", quote(name));
    }

    u64 count(const std::string& key, const std::string& value, s64 least) const {
        const auto number = parse_integer(value);
        if (!number || *number < least)
            fail("{}= takes a whole number from {} up, not {}", key, least, quote(value));
        return static_cast<u64>(*number);
    }

    // A number, and what follows it.
    static std::pair<double, std::string_view> with_unit(std::string_view text) {
        double number = -1;
        const char* unit = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
        return {number, text.substr(static_cast<size_t>(unit - text.data()))};
    }

    u64 duration(const std::string& value) const {
        const auto [number, unit] = with_unit(value);
        const double seconds = unit == "s"                    ? number
                               : unit == "ms" || unit.empty() ? number / 1e3
                               : unit == "us"                 ? number / 1e6
                                                              : -1;
        if (!(seconds >= 1e-6 && seconds <= 3600))
            fail("delay= takes a time like 50ms or 2s, up to an hour, not {}", quote(value));
        return static_cast<u64>(seconds * ns_per_second);
    }

    double probability(const std::string& value) const {
        const auto [number, unit] = with_unit(value);
        const double chance = unit.empty() ? number : unit == "%" ? number / 100 : -1;
        if (!(chance >= 0 && chance <= 1))
            fail("chance= takes 0 to 1, or a percentage, not {}", quote(value));
        return chance;
    }

    // Whether the fault could ever strike on this entity.
    bool can_strike(const Entity& entity) const {
        if (fault_.frame != FrameFault::none) return !entity.pads().empty();
        if (!fault_.request || !entity.node()) return entity.node() != nullptr;
        if (*fault_.request == 0) return entity.kind() == NodeKind::video;
        return find_ioctl(&entity, *fault_.request) != nullptr;
    }

    void check_target() const {
        std::vector<std::string> boards;
        std::vector<std::string> entities;
        for (const Machine::Slot& slot : machine_.slots()) {
            boards.push_back(slot.device->info().board);
            if (fault_.board.value_or(boards.back()) != boards.back()) continue;
            if (!fault_.entity) return;
            for (const auto& entity : slot.device->entities())
                if (entities.emplace_back(entity->name()) == fault_.entity && can_strike(*entity))
                    return;
        }
        check_known("board", fault_.board, boards);
        check_known("entity", fault_.entity, entities);
        fail("{} {}", quote(fault_.entity.value_or("")),
             fault_.frame == FrameFault::none ? "has no node that takes that call"
                                              : "carries no frames");
    }

    const Machine& machine_;
    Fault fault_;
};

}  // namespace

Fault Fault::parse(const std::string& spec, const Machine& machine) {
    return FaultParser(spec, machine).parse();
}

bool Fault::fires() {
    if (seen++ < after || fired == times) return false;
    // The engine's output is fixed by the standard, which that of the distributions is not.
    if (std::ldexp(static_cast<double>(dice() >> 11), -53) >= chance) return false;
    ++fired;
    return true;
}

}  // namespace subdevsim
