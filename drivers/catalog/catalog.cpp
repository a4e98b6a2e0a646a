#include "drivers/catalog/catalog.hpp"

#include "drivers/blocks/blocks.hpp"
#include "drivers/bridges/bridges.hpp"
#include "drivers/dma/dma.hpp"
#include "drivers/generic/camera_node.hpp"
#include "drivers/generic/generic.hpp"
#include "drivers/ipu3/ipu3.hpp"
#include "drivers/isi/isi.hpp"
#include "drivers/isp/isp.hpp"
#include "drivers/rkisp1/rkisp1.hpp"
#include "drivers/rpi/pisp/pisp.hpp"
#include "drivers/rpi/vc4/vc4.hpp"
#include "drivers/sensors/sensors.hpp"
#include "drivers/settings/control_settings.hpp"
#include "drivers/uvc/uvc.hpp"
#include "drivers/vimc/vimc.hpp"

namespace subdevsim {

namespace {

template <std::unique_ptr<Entity> (*Make)(Setting&, PadRules)>
std::unique_ptr<Entity> with_rules(Setting& entity) {
    return Make(entity, vimc::pad_rules(entity));
}

std::vector<EntityType>& entity_types() {
    static std::vector<EntityType> types = {
        {"capture", make_capture, vimc::make_capture},
        {"common-raw-sensor", make_common_raw_sensor},
        {"debayer", with_rules<make_debayer>, vimc::make_debayer},
        {"filter", with_rules<make_filter>},
        {"generic", make_generic},
        {"generic-camera", make_generic_camera},
        {"generic-capture", make_generic_capture},
        {"generic-output", make_generic_output},
        {"hdmi-bridge", make_hdmi_bridge},
        {"hdmi-capture", make_hdmi_capture},
        {"hdr-sensor", make_hdr_sensor},
        {"isi-capture", isi::make_capture},
        {"isi-crossbar", isi::make_crossbar},
        {"isi-csis", isi::make_csis},
        {"isi-pipe", isi::make_pipe},
        {"ipu3-cio2", ipu3::make_cio2},
        {"ipu3-csi2", ipu3::make_csi2},
        {"ipu3-imgu", ipu3::make_imgu},
        {"ipu3-input", ipu3::make_input},
        {"ipu3-output", ipu3::make_output},
        {"ipu3-parameters", ipu3::make_parameters},
        {"ipu3-statistics", ipu3::make_statistics},
        {"isp", with_rules<make_isp>},
        {"lens", make_lens},
        {"output", make_output, vimc::make_output},
        {"pisp-be", pisp::make_back_end},
        {"pisp-be-node", pisp::make_back_end_node},
        {"pisp-csi2", pisp::make_csi2},
        {"pisp-fe", pisp::make_front_end},
        {"pisp-fe-node", pisp::make_front_end_node},
        {"processor", with_rules<make_processor>},
        {"raw-sensor", make_mode_sensor},
        {"rkisp1-capture", rkisp1::make_capture},
        {"rkisp1-csi", rkisp1::make_csi},
        {"rkisp1-isp", rkisp1::make_isp},
        {"rkisp1-params", rkisp1::make_params},
        {"rkisp1-resizer", rkisp1::make_resizer},
        {"rkisp1-stats", rkisp1::make_stats},
        {"router", with_rules<make_router>},
        {"scaler", with_rules<make_scaler>},
        {"sensor", with_rules<make_sensor>, vimc::make_sensor},
        {"uvc-camera", uvc::make_camera},
        {"uvc-capture", uvc::make_capture},
        {"vc4-isp", vc4::make_isp},
        {"vc4-isp-capture", vc4::make_isp_capture},
        {"vc4-isp-input", vc4::make_isp_input},
        {"vc4-isp-statistics", vc4::make_isp_statistics},
        {"vc4-unicam-embedded", vc4::make_unicam_embedded},
        {"vc4-unicam-image", vc4::make_unicam_image},
    };
    return types;
}

}  // namespace

void add_entity_type(const EntityType& type) {
    entity_types().push_back(type);
}

std::unique_ptr<Entity> make_entity(Setting& entity) {
    static constexpr Named<u32> event_names[] = {{"frame-sync", 1U << V4L2_EVENT_FRAME_SYNC},
                                                 {"source-change", 1U << V4L2_EVENT_SOURCE_CHANGE}};
    const EntityType& type = entity.take("type").choice(entity_types(), "entity type");
    auto made = type.make_variant ? type.make_variant(entity) : nullptr;
    if (!made) made = type.make(entity);
    read_controls(entity, made->controls());
    if (const Setting* events = entity.take_optional("events"))
        made->set_event_types(events->flags(event_names, "event"));
    return made;
}

}  // namespace subdevsim
