#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "drivers/core/media/device.hpp"

namespace subdevsim {

// A context is a second device from the same board, with no nodes of its own. It shares the links'
// flags with the first, and nothing else. Both have this extension.
class Contexts final : public DeviceExtension {
public:
    using Factory = std::function<std::shared_ptr<Device>()>;

    explicit Contexts(Device& device) : device_(device) {}
    Contexts(const Contexts&) = delete;
    Contexts& operator=(const Contexts&) = delete;
    ~Contexts() override;

    // The device must have the extension, as all that are built from a board do.
    static Contexts& of(const Device& device);

    // Every entity gets the BIND_CONTEXT ioctl, but only those with contexts offer it.
    void add_entity(Entity& entity, bool has_contexts);
    // The factory builds another device from the same board.
    void set_factory(Factory factory) { factory_ = std::move(factory); }

    bool is_context() const { return parent_ != nullptr; }
    bool has_contexts(const Entity& entity) const { return entity_ids_.contains(entity.id()); }
    // The contexts that have been made from this device, and are still in use.
    const std::vector<Device*>& all() const { return contexts_; }
    // The entity's twin in the context that an open media node stands for, which is made when it is
    // first needed.
    Entity& twin_for(const OpenFile& media, const Entity& entity, pid_t client);

    void check_link_change(const Link& link) const override;
    void on_link_changed(const Link& link) override;
    void check_pipeline(const Pipeline& pipeline) const override;
    void on_file_closed(u64 file_id) override { by_media_file_.erase(file_id); }
    void on_unplugged() override;

private:
    std::shared_ptr<Device> make_context(pid_t client);

    Device& device_;
    std::set<u32> entity_ids_;
    Factory factory_;
    std::vector<Device*> contexts_;
    std::map<u64, std::shared_ptr<Device>> by_media_file_;
    // Only a context has these.
    std::shared_ptr<Device> parent_;
    Charge charge_;
};

}  // namespace subdevsim
