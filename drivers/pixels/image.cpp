#include "drivers/pixels/image.hpp"

#include <algorithm>
#include <cstring>
#include <deque>
#include <mutex>

#include "drivers/base/guarded_mapping.hpp"

namespace subdevsim {
namespace {

class BlockPool {
public:
    std::shared_ptr<u8> take(size_t size) {
        if (size > Image::most_bytes) throw std::bad_alloc();
        GuardedMapping block = reuse(size);
        if (!block) block = GuardedMapping::anonymous(size);
        if (!block) throw std::bad_alloc();
        block.set_used(size);
        u8* const memory = block.data();
        return {memory, [this, block = std::move(block)](u8*) mutable { keep(std::move(block)); }};
    }

    void shrink_to(size_t count) {
        const std::scoped_lock lock(mutex_);
        while (spare_.size() > count) spare_.pop_front();
    }

private:
    static constexpr size_t most_spare = 12;

    // The one that was freed last is the most likely to be in the CPU's cache.
    GuardedMapping reuse(size_t size) {
        const std::scoped_lock lock(mutex_);
        const auto found =
            std::ranges::find(spare_.rbegin(), spare_.rend(), size, &GuardedMapping::size);
        if (found == spare_.rend()) return {};
        GuardedMapping block = std::move(*found);
        spare_.erase(found.base() - 1);
        return block;
    }

    void keep(GuardedMapping block) {
        block.set_used(0);
        shrink_to(most_spare - 1);
        const std::scoped_lock lock(mutex_);
        spare_.push_back(std::move(block));
    }

    std::mutex mutex_;
    std::deque<GuardedMapping> spare_;
};

BlockPool& block_pool() {
    static BlockPool pool;
    return pool;
}

}  // namespace

Encoding Encoding::of_bus_code(u32 code) {
    const uapi::BusFormat* format = uapi::find_bus_format(code);
    if (format && format->family == uapi::BusFamily::metadata) return {data};
    if (!format || format->family != uapi::BusFamily::bayer) return {};
    return {bayer, format->bayer_order().value_or(uapi::BayerOrder{}),
            static_cast<u8>(format->depth)};
}

Encoding Encoding::from(s32 left, s32 top) const {
    if (kind != bayer) return *this;
    return {kind, uapi::BayerOrder(static_cast<int>(order) ^ (left & 1) ^ (top & 1) << 1), depth};
}

Image::Image(Encoding encoding, Size size)
    : encoding_(encoding),
      size_(size),
      stride_(static_cast<int>(size.width * encoding.pixel_bytes())),
      storage_(block_pool().take(std::max<size_t>(size.area() * encoding.pixel_bytes(), 1))) {
    data_ = storage_.get();
}

Image Image::black(Encoding encoding, Size size) {
    Image image(encoding, size);
    if (encoding.kind == Encoding::rgb)
        std::fill_n(image.row<u32>(0), size.area(), 0xff000000);
    else
        std::memset(image.data(), 0, size.area() * encoding.pixel_bytes());
    return image;
}

Image Image::view(const Rect& part) const {
    Image result = *this;
    result.size_ = part.size;
    result.data_ =
        row<u8>(static_cast<u32>(part.top)) + static_cast<u32>(part.left) * encoding_.pixel_bytes();
    result.encoding_ = encoding_.from(part.left, part.top);
    return result;
}

void Image::copy_from(const Image& same_size) const {
    for (u32 y = 0; y < size_.height; ++y)
        std::memcpy(row<u8>(y), same_size.row<u8>(y), size_.width * encoding_.pixel_bytes());
}

void release_spare_images() {
    block_pool().shrink_to(0);
}

}  // namespace subdevsim
