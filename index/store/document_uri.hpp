#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// The stored names that the URIs in a query stand for.
namespace pando::store {

/// What `doc(uri)` means in a database. A relative URI starts from `base_uri` if that is a stored
/// name, and else from the root.
std::string resolve_name(std::string_view uri, std::string_view base_uri);
/// The documents under a prefix, wherever they were published; or only here, or only elsewhere.
struct Collection {
  enum class Origin : std::uint8_t { any, local, remote };

  std::string prefix;
  Origin origin = Origin::any;
};
/// What `collection(uri)` means in a database.
Collection resolve_collection(std::optional<std::string_view> uri, std::string_view base_uri);

/// The parts of `pando://PEER/name`.
struct PeerUri {
  std::string peer;
  std::string name;
};
std::optional<PeerUri> parse_peer_uri(std::string_view uri);

}  // namespace pando::store
