#pragma once

#include <array>
#include <cstdint>

namespace pando::paths {

/// Which results are cached. Only a simulation uses the last two, to compare with the first.
enum class CachePolicy : std::uint8_t { adaptive, nothing, everything };
inline constexpr std::array cache_policy_names{"adaptive", "nothing", "everything"};

}  // namespace pando::paths
