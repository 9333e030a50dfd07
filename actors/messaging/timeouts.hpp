#pragma once

#include "actors/messaging/self.hpp"

namespace pando::actors {

/// For a request that is answered from memory, one that waits for the disk, and one that may have
/// to move documents of any size.
inline constexpr Duration brief_timeout = 3s;
inline constexpr Duration disk_timeout = 30s;
inline constexpr Duration transfer_timeout = 10min;

}  // namespace pando::actors
