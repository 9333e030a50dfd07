#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace pando::views {

/// By which keys a query looks for views (ViP2P 5.2). Each finds every view that embeds in it.
enum class Strategy : std::uint8_t { labels, return_labels, leaf_paths, return_paths };

inline constexpr std::array<std::string_view, 4> strategy_names{"li", "rli", "lpi", "rpi"};

}  // namespace pando::views
