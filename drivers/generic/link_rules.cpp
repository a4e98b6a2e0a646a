#include "drivers/generic/link_rules.hpp"

namespace subdevsim {

LinkRules LinkRules::read(Setting& entity, u32 compared_by_default) {
    static constexpr Named<u32> properties[] = {
        {"code", code}, {"size", size}, {"field", field}, {"yuv", yuv}};
    static constexpr Named<int> errors[] = {
        {"epipe", EPIPE},   {"einval", EINVAL}, {"enolink", ENOLINK},
        {"enodev", ENODEV}, {"enxio", ENXIO},   {"enoent", ENOENT},
        {"eio", EIO},       {"ebusy", EBUSY},   {"enotconn", ENOTCONN}};
    LinkRules rules{compared_by_default};
    if (const Setting* checks = entity.take_optional("checks"))
        rules.compared = checks->flags(properties, "property");
    if (const Setting* error = entity.take_optional("mismatch"))
        rules.mismatch_error = error->choice(errors, "errno").value;
    if (const Setting* error = entity.take_optional("unlinked"))
        rules.unlinked_error = error->choice(errors, "errno").value;
    return rules;
}

}  // namespace subdevsim
