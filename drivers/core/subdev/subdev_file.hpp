#pragma once

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/v4l2/v4l2_file.hpp"

namespace subdevsim {

// An open /dev/v4l-subdevN. It checks each call, picks the state, and only then asks the driver.
class SubdevFile : public V4l2File {
public:
    SubdevFile(Node& node, Subdev& subdev)
        : V4l2File(node), subdev_(&subdev), try_state_(subdev.default_state()) {}

    static const IoctlTable& ioctls();

private:
    void on_entity_switched() override { subdev_ = &static_cast<Subdev&>(entity()); }
    u32 poll_mask(u32 events) const override;

    void query_capabilities(v4l2_subdev_capability& capability) const;
    void get_client_caps(uapi::SubdevClientCap& arg) const;
    void set_client_caps(uapi::SubdevClientCap& arg);
    void get_format(uapi::SubdevFormat& arg) const;
    void set_format(uapi::SubdevFormat& arg);
    void enum_code(uapi::SubdevCodeEnum& arg) const;
    void enum_size(uapi::SubdevSizeEnum& arg) const;
    void enum_interval(uapi::SubdevIntervalEnum& arg) const;
    void get_interval(uapi::SubdevInterval& arg) const;
    void set_interval(uapi::SubdevInterval& arg);
    void get_selection(uapi::SubdevSelection& arg) const;
    void set_selection(uapi::SubdevSelection& arg);
    void get_crop(uapi::SubdevCrop& arg) const;
    void set_crop(uapi::SubdevCrop& arg);
    void get_routing(Ioctl& ioctl) const;
    void set_routing(Ioctl& ioctl);

    const State& state(u32 which) const;
    // Checks `which`, pad and stream, and clears the reserved fields.
    template <class Argument>
    Stream locate(Argument& arg, bool needs_format = true) const;
    // The edit works on a copy, so a refusal changes nothing. With no stream, it affects all.
    void change(u32 which, std::optional<Stream> at, const std::function<void(State&)>& edit);
    void check_writable(u32 which) const;
    std::vector<SizeRange> sizes_of(u32 which, Stream at, u32 code) const;

    Subdev* subdev_;
    State try_state_;
    u64 client_caps_ = 0;
};

}  // namespace subdevsim
