#include "drivers/pixels/image.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <mutex>

namespace subdevsim {
namespace {

class BlockPool {
public:
    BlockPool() = default;
    BlockPool(const BlockPool&) = delete;
    BlockPool& operator=(const BlockPool&) = delete;
    ~BlockPool() { shrink_to(0); }

    std::shared_ptr<u8> take(size_t size) {
        if (size > largest_block) throw std::bad_alloc();
        void* memory = reuse(size);
        if (!memory)
            memory =
                mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (memory == MAP_FAILED) throw std::bad_alloc();
        return {static_cast<u8*>(memory), [this, size](u8* freed) { keep({freed, size}); }};
    }

    void shrink_to(size_t count) {
        const std::scoped_lock lock(mutex_);
        for (; spare_.size() > count; spare_.pop_front())
            munmap(spare_.front().memory, spare_.front().size);
    }

private:
    struct Block {
        void* memory;
        size_t size;
    };
    static constexpr size_t most_spare = 12;
    static constexpr size_t largest_block = 1 << 30;

    void* reuse(size_t size) {
        const std::scoped_lock lock(mutex_);
        const auto found = std::ranges::find(spare_, size, &Block::size);
        if (found == spare_.end()) return nullptr;
        void* memory = found->memory;
        spare_.erase(found);
        return memory;
    }

    void keep(Block block) {
        shrink_to(most_spare - 1);
        const std::scoped_lock lock(mutex_);
        spare_.push_back(block);
    }

    std::mutex mutex_;
    std::deque<Block> spare_;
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
    if (encoding_.kind == Encoding::bayer)
        result.encoding_.order = uapi::BayerOrder(static_cast<int>(encoding_.order) ^
                                                  (part.left & 1) ^ (part.top & 1) << 1);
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
