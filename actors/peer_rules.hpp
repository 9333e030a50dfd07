#pragma once

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <string_view>

/// What the options of a peer must meet, whoever starts it.
namespace pando::actors {

inline constexpr std::uint32_t most_replicas = 15;
inline constexpr std::size_t longest_peer_name = 63;

/// A name may stand for the host in a URI.
inline bool is_peer_name(std::string_view name) {
  const auto is_allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.';
  };
  return !name.empty() && name.size() <= longest_peer_name && std::ranges::all_of(name, is_allowed);
}

}  // namespace pando::actors
