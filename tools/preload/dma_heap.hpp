// The nodes in /dev/dma_heap.
#pragma once

#include "uapi/types.hpp"

namespace subdevsim::preload {

int dma_heap_ioctl(u32 request, void* argument);

}  // namespace subdevsim::preload
