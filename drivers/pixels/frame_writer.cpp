#include "drivers/pixels/frame_writer.hpp"

#include <cstring>
#include <utility>

#include "drivers/pixels/packing.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim {

PictureRef FrameWriter::prepare(const PictureRef& picture) const {
    Encoding encoding = encoding_for(*format_.pixel);
    // Samples go to memory as they come, whatever order the pixel format claims.
    if (picture && picture->encoding().kind == encoding.kind)
        encoding.order = picture->encoding().order;
    return picture ? scaled(converted(picture, encoding), format_.size)
                   : blank(encoding, format_.size);
}

void FrameWriter::write(const Picture& prepared, std::span<u8* const> memory) {
    if (const auto& patch = prepared.patch()) {
        write(*patch->under, memory);
        pack(patch->top_rows->image(), format_, memory);
        return;
    }
    if (std::exchange(last_picture_, prepared.id()) != prepared.id()) {
        packed_.clear();
        pack(prepared.image(), format_, memory);
        return;
    }
    if (packed_.empty()) {
        std::vector<std::vector<u8>> packed;
        std::vector<u8*> pointers;
        for (const u32 size : format_.buffer_sizes())
            pointers.push_back(packed.emplace_back(size).data());
        pack(prepared.image(), format_, pointers);
        packed_ = std::move(packed);
    }
    for (size_t i = 0; i < packed_.size(); ++i)
        std::memcpy(memory[i], packed_[i].data(), packed_[i].size());
}

}  // namespace subdevsim
