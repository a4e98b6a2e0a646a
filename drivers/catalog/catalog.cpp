#include "drivers/catalog/catalog.hpp"

#include "drivers/blocks/blocks.hpp"
#include "drivers/dma/dma.hpp"
#include "drivers/generic/generic.hpp"
#include "drivers/isp/isp.hpp"
#include "drivers/sensors/sensors.hpp"
#include "drivers/settings/control_settings.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_entity(Setting& entity) {
    static constexpr Named<std::unique_ptr<Entity> (*)(Setting&)> types[] = {
        {"capture", make_capture},
        {"common-raw-sensor", make_common_raw_sensor},
        {"debayer", make_debayer},
        {"filter", make_filter},
        {"generic", make_generic},
        {"hdr-sensor", make_hdr_sensor},
        {"isp", make_isp},
        {"lens", make_lens},
        {"output", make_output},
        {"processor", make_processor},
        {"raw-sensor", make_mode_sensor},
        {"router", make_router},
        {"scaler", make_scaler},
        {"sensor", make_sensor},
    };
    static constexpr Named<u32> event_names[] = {{"frame-sync", 1U << V4L2_EVENT_FRAME_SYNC},
                                                 {"source-change", 1U << V4L2_EVENT_SOURCE_CHANGE}};
    auto made = entity.take("type").choice(types, "entity type").value(entity);
    read_controls(entity, made->controls());
    if (const Setting* events = entity.take_optional("events"))
        made->set_event_types(events->flags(event_names, "event"));
    return made;
}

}  // namespace subdevsim
