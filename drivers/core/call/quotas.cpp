#include "drivers/core/call/quotas.hpp"

#include "drivers/base/refusal.hpp"

namespace subdevsim {
namespace {

constexpr pid_t all_clients = -1;

struct QuotaLimit {
    u64 per_process;
    u64 total;
    int error;
    const char* unit;
};

constexpr QuotaLimit quota_limits[] = {
    {4096, 65536, ENFILE, "open files"},
    {u64{2} << 30, u64{16} << 30, ENOMEM, "bytes of buffers"},
    {1024, 16384, ENFILE, "calls at once"},
    {64, 1024, ENOMEM, "contexts"},
};

}  // namespace

Charge Quotas::charge(pid_t client, Resource resource, u64 amount) {
    const QuotaLimit& limit = quota_limits[static_cast<int>(resource)];
    const auto used = [&](pid_t who) {
        const auto found = usage_->find({resource, who});
        return found == usage_->end() ? 0 : found->second;
    };
    if (used(client) + amount > limit.per_process)
        refuse(limit.error, "a process may have {} {}", limit.per_process, limit.unit);
    if (used(all_clients) + amount > limit.total)
        refuse(limit.error, "all processes together may have {} {}", limit.total, limit.unit);

    for (const pid_t who : {client, all_clients}) (*usage_)[{resource, who}] += amount;
    return Charge([usage = usage_, client, resource, amount] {
        for (const pid_t who : {client, all_clients}) {
            u64& held = (*usage)[{resource, who}];
            held -= amount;
            if (held == 0) usage->erase({resource, who});
        }
    });
}

}  // namespace subdevsim
