#pragma once

#include "drivers/core/call/ioctl_table.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/entity.hpp"

namespace subdevsim {

// An open /dev/mediaN.
class MediaFile : public OpenFile {
public:
    using OpenFile::OpenFile;

    bool decodes(u32 request) const override;
    static const IoctlTable& ioctls();

private:
    void handle(Ioctl& ioctl) override;
    u32 poll_mask(u32 events) const override;

    void device_info(media_device_info& info) const;
    void enum_entities(media_entity_desc& desc) const;
    void enum_links(Ioctl& ioctl) const;
    void setup_link(media_link_desc& desc);
    void topology(Ioctl& ioctl) const;
    Entity& find_entity(u32 id) const;
};

}  // namespace subdevsim
