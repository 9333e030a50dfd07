#include "actors/storage/whereabouts.hpp"

#include <charconv>

namespace pando::actors {

Whereabouts Whereabouts::of(const Roster& roster, std::string_view name,
                            const store::Fields& fields) {
  if (const std::optional<PeerId> peer = pinned_peer(fields)) {
    return {{*peer}};
  }
  return {store::placement_of(fields) == store::Placement::ring ? roster.holders(name) : Holders()};
}

Holders Whereabouts::holders(const Roster& roster, const store::Hash& block) const {
  return peers.empty() ? roster.holders(key_of(block)) : peers;
}

std::optional<PeerId> pinned_peer(const store::Fields& fields) {
  const auto peer = fields.find(store::field::peer);
  if (peer == fields.end()) {
    return std::nullopt;
  }
  std::uint64_t id = 0;
  std::from_chars(peer->second.data(), peer->second.data() + peer->second.size(), id, 16);
  return PeerId{id};
}

}  // namespace pando::actors
