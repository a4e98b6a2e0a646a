#pragma once

#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/controls/control_set.hpp"

namespace subdevsim {

void check_readable(const Control& control);
// A grabbed control can still be tried.
void check_settable(const Control& control, bool for_real);
// Refuses if the control has a master that is not manual, once the call has been carried out.
void check_manual(const Control& control, std::span<const v4l2_ext_control> set_with_it = {});

// One G_, TRY_ or S_EXT_CTRLS call. At each step `error_idx` already says what it must if that
// step refuses.
class ControlBatch {
public:
    ControlBatch(Ioctl& ioctl, const ControlSet& controls);

    void get();
    void try_values();
    void set(const void* origin);

private:
    enum class Purpose { get, try_values, set };

    void look_up(Purpose purpose);
    std::vector<Bytes> validated_values(Purpose purpose);
    Bytes payload_of(u32 index) const;
    void report(u32 index, const Bytes& value);

    Ioctl& ioctl_;
    const ControlSet& set_;
    v4l2_ext_controls& arg_;
    std::span<v4l2_ext_control> entries_;
    std::vector<Control*> controls_;
};

}  // namespace subdevsim
