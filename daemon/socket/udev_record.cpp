#include "daemon/socket/udev_record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "drivers/base/text.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {
namespace {

// Replaces each byte that udev does not allow in a name. It does allow UTF-8.
template <class Replace>
std::string with_allowed_bytes(std::string_view text, Replace replace) {
    const size_t well_formed = valid_utf8_length(text);
    std::string result;
    for (size_t i = 0; i < text.size(); ++i) {
        const auto byte = static_cast<u8>(text[i]);
        const bool allowed =
            byte >= 0x80 ? i < well_formed
                         : std::isalnum(byte) ||
                               std::string_view("#+-.:=@_").find(text[i]) != std::string_view::npos;
        result += allowed ? std::string(1, text[i]) : replace(byte);
    }
    return result;
}

std::string udev_name(std::string_view text) {
    std::string words(trim(text));
    const auto both_spaces = [](u8 first, u8 second) {
        return std::isspace(first) && std::isspace(second);
    };
    words.erase(std::unique(words.begin(), words.end(), both_spaces), words.end());
    return with_allowed_bytes(words, [](u8) { return std::string("_"); });
}

std::string udev_encoded(std::string_view text) {
    return with_allowed_bytes(text, [](u8 byte) { return fmt::format("\\x{:02x}", byte); });
}

// The work of udev's `usb_id`. Returns ID_SERIAL.
std::string add_usb_identity(UdevRecord& record, const DeviceInfo& info, bool of_interface) {
    const std::string vendor = info.manufacturer.empty() ? info.usb_vendor() : info.manufacturer;
    const std::string model = info.model.empty() ? info.usb_product() : info.model;
    const bool serial_is_usable = std::ranges::all_of(
        info.serial, [](u8 byte) { return byte >= 0x20 && byte < 0x80 && byte != ','; });
    const std::string short_serial = serial_is_usable ? udev_name(info.serial) : "";
    std::string serial = udev_name(vendor) + '_' + udev_name(model);
    if (!short_serial.empty()) serial += '_' + short_serial;

    const std::pair<const char*, std::string> identity[] = {
        {"MODEL", udev_name(model)},          {"MODEL_ENC", udev_encoded(model)},
        {"MODEL_ID", info.usb_product()},     {"SERIAL", serial},
        {"SERIAL_SHORT", short_serial},       {"VENDOR", udev_name(vendor)},
        {"VENDOR_ENC", udev_encoded(vendor)}, {"VENDOR_ID", info.usb_vendor()},
        {"REVISION", info.usb_revision()},    {"TYPE", of_interface ? "video" : ""}};
    record.properties.emplace_back("ID_BUS", "usb");
    for (const std::string prefix : {"ID_", "ID_USB_"})
        for (const auto& [key, value] : identity)
            if (!value.empty()) record.properties.emplace_back(prefix + key, value);
    record.properties.emplace_back("ID_USB_INTERFACES", ":0e0100:0e0200:");
    if (of_interface) {
        record.properties.emplace_back("ID_USB_INTERFACE_NUM", "00");
        record.properties.emplace_back("ID_USB_DRIVER", udev_name(info.driver));
    }
    return serial;
}

// The work of udev's `path_id`. Returns ID_PATH_TAG.
std::string add_path(UdevRecord& record, const std::string& path) {
    std::string tag = path;
    std::ranges::replace_if(tag, [](char c) { return c == '.' || c == ':'; }, '_');
    record.properties.emplace_back("ID_PATH", path);
    record.properties.emplace_back("ID_PATH_TAG", tag);
    return tag;
}

// The work of udev's `v4l_id`.
void add_capabilities(UdevRecord& record, const VideoNode& video) {
    std::string product = video.device().info().card;
    std::ranges::replace_if(product, [](char c) { return c == '\n' || c == '\r'; }, ' ');
    record.properties.emplace_back("ID_V4L_VERSION", "2");
    record.properties.emplace_back("ID_V4L_PRODUCT", product);
    record.properties.emplace_back("ID_V4L_CAPABILITIES", video.is_metadata() ? ":"
                                                          : video.is_output() ? ":video_output:"
                                                                              : ":capture:");
}

std::string id_path_of(const DeviceInfo& info, const std::string& platform_name) {
    return fmt::format("platform-{}{}", platform_name,
                       info.is_usb() ? fmt::format("-usb-0:{}", info.usb_port) : "");
}

}  // namespace

UdevRecord UdevRecord::of_node(const Node& node, const std::string& platform_name) {
    const DeviceInfo& info = node.device.info();
    const std::string path = id_path_of(info, platform_name) + (info.is_usb() ? ":1.0" : "");
    UdevRecord record;
    if (node.kind == NodeKind::media) {
        add_path(record, path);
        record.links.push_back(fmt::format("media/by-path/{}-media-controller", path));
        return record;
    }

    const auto* video = dynamic_cast<const VideoNode*>(node.entity);
    if (video) add_capabilities(record, *video);
    const std::string serial = info.is_usb() ? add_usb_identity(record, info, true) : "";
    const std::string tag = add_path(record, path);
    record.properties.emplace_back("ID_FOR_SEAT", "video4linux-" + tag);
    record.tags = {"uaccess", "seat"};
    if (!video) return record;
    const u32 index = index_in_device(node);
    if (info.is_usb())
        record.links.push_back(fmt::format("v4l/by-id/usb-{}-video-index{}", serial, index));
    record.links.push_back(fmt::format("v4l/by-path/{}-video-index{}", path, index));
    // Programs may know a USB camera by its path without the port, so that name has to stay.
    if (info.is_usb())
        record.links.push_back(
            fmt::format("v4l/by-path/platform-{}-video-index{}", platform_name, index));
    return record;
}

UdevRecord UdevRecord::of_usb_device(const DeviceInfo& info, const std::string& platform_name) {
    UdevRecord record;
    add_usb_identity(record, info, false);
    add_path(record, id_path_of(info, platform_name));
    return record;
}

std::string UdevRecord::database_text() const {
    std::string text;
    for (const std::string& link : links) text += fmt::format("S:{}\n", link);
    text += "I:1\n";
    for (const auto& [key, value] : properties) text += fmt::format("E:{}={}\n", key, value);
    for (const char kind : {'G', 'Q'})
        for (const std::string& tag : tags) text += fmt::format("{}:{}\n", kind, tag);
    return text + "V:1\n";
}

std::string UdevRecord::event_text() const {
    std::string text;
    const auto add = [&](std::string_view key, std::string_view value) {
        text += fmt::format("{}={}{}", key, value, '\0');
    };
    add("USEC_INITIALIZED", "1");
    for (const auto& [key, value] : properties) add(key, value);
    if (!links.empty()) add("DEVLINKS", "/dev/" + join(links, " /dev/"));
    if (!tags.empty())
        for (const char* key : {"TAGS", "CURRENT_TAGS"}) add(key, ':' + join(tags, ":") + ':');
    return text;
}

u32 index_in_device(const Node& node) {
    u32 index = 0;
    for (const Node& other : node.device.nodes()) {
        if (&other == &node) break;
        if (other.kind != NodeKind::media) ++index;
    }
    return index;
}

}  // namespace subdevsim
