#include "drivers/core/call/ioctl.hpp"

#include <linux/ioctl.h>

#include "drivers/core/call/open_file.hpp"
#include "drivers/core/media/node.hpp"

namespace subdevsim {
namespace {

template <class T>
T field_at(const Bytes& bytes, u32 offset) {
    T value;
    std::memcpy(&value, &bytes[offset], sizeof value);
    return value;
}

}  // namespace

Ioctl::Ioctl(Call& call)
    : call_(call),
      row_(find_ioctl(call.file()->node().entity, call.request())),
      layout_(row_ ? row_ : find_core_ioctl(call.request())) {}

const IoctlRow& Ioctl::offered_row(const Entity* entity) const {
    if (!row_ || !row_->handle || (row_->offered_by && !row_->offered_by(*entity))) unsupported();
    return *row_;
}

std::optional<Range> Ioctl::missing_argument() const {
    const Range range{call_.address(), _IOC_SIZE(request())};
    if (!copies_in(request()) || call_.supplied(range)) return std::nullopt;
    return range;
}

void Ioctl::decode() {
    const u32 size = _IOC_SIZE(request());
    argument_ = copies_in(request()) ? read({call_.address(), size}) : Bytes(size);

    const NestedArray* array = layout_ ? layout_->array : nullptr;
    if (array && (!array->present || array->present(argument_))) {
        const auto count = field_at<u32>(argument_, array->count_offset);
        if (count > array->max_count)
            refuse(array->too_many_error, "the array has {} entries; the most is {}", count,
                   array->max_count);
        array_address_ = field_at<u64>(argument_, array->pointer_offset);
        given_array_ = read({array_address_, u64{count} * array->element_size});
        array_.assign(given_array_.begin(), given_array_.end());
    }
    decoded_ = true;
}

const Bytes& Ioctl::read(Range range) const {
    static const Bytes nothing;
    if (range.size == 0) return nothing;
    const auto* supplied = call_.supplied(range);
    if (!supplied) throw MemoryNeeded{range};
    if (!supplied->bytes)
        refuse(EFAULT, "cannot read {} bytes at {:#x}", range.size, range.address);
    return *supplied->bytes;
}

void Ioctl::write(u64 address, Bytes bytes) {
    if (bytes.empty()) return;
    const auto owner = std::make_shared<const Bytes>(std::move(bytes));
    answer_.stores.push_back({address, *owner, owner});
}

void Ioctl::unsupported() const {
    if (layout_) refuse(ENOTTY, "this node does not offer {}", layout_->name);
    refuse(ENOTTY, "unknown ioctl {:#010x}", request());
}

int Ioctl::descriptor(int number) const {
    const auto found = call_.descriptors_.find(number);
    if (number >= 0 && found == call_.descriptors_.end()) throw DescriptorNeeded{number};
    if (number < 0 || !found->second) refuse(EINVAL, "descriptor {} is no dma-buf", number);
    return found->second.get();
}

OpenFile* Ioctl::file(int number) const {
    if (number < 0) return nullptr;
    if (!call_.named_file_) throw FileNeeded{number};
    return call_.named_file_->get();
}

ArgumentView Ioctl::given() const {
    const auto* supplied = call_.supplied({call_.address(), _IOC_SIZE(request())});
    if (!supplied || !supplied->bytes) return {};
    return {*supplied->bytes, given_array_};
}

ArgumentView Ioctl::returned(const Answer& answer) const {
    // succeed() writes the array last.
    const bool has_array = !given_array_.empty() && !answer.stores.empty();
    return {answer.argument, has_array ? answer.stores.back().bytes : std::span<const u8>()};
}

Answer Ioctl::succeed() {
    write(array_address_, std::move(array_));
    if (copies_out(request())) answer_.argument = std::move(argument_);
    return std::move(answer_);
}

Answer Ioctl::fail(int error, std::string reason) {
    const bool copies_out =
        decoded_ && layout_ && layout_->has_flag(IoctlRow::copies_out_on_error) && error != ENOTTY;
    Answer answer = copies_out ? succeed() : Answer{};
    answer.error = error;
    answer.reason = std::move(reason);
    return answer;
}

}  // namespace subdevsim
