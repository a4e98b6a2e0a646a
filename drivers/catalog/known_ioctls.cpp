#include "drivers/catalog/known_ioctls.hpp"

#include "drivers/contexts/context_ioctls.hpp"

namespace subdevsim {

const std::vector<const IoctlTable*>& known_ioctl_tables() {
    static const auto tables = [] {
        std::vector<const IoctlTable*> all = {&video_context_ioctls(), &subdev_context_ioctls()};
        all.insert(all.begin(), core_ioctl_tables().begin(), core_ioctl_tables().end());
        return all;
    }();
    return tables;
}

const std::vector<IoctlRow>& known_ioctls() {
    static const auto rows = [] {
        std::vector<IoctlRow> all;
        for (const IoctlTable* table : known_ioctl_tables())
            all.insert(all.end(), table->rows().begin(), table->rows().end());
        return all;
    }();
    return rows;
}

const IoctlRow* find_known_ioctl(u32 request) {
    for (const IoctlTable* table : known_ioctl_tables())
        if (const IoctlRow* row = table->find(request)) return row;
    return nullptr;
}

}  // namespace subdevsim
