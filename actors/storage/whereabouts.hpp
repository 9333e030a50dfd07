#pragma once

#include "actors/overlay/roster.hpp"
#include "index/store/fields.hpp"
#include "index/store/hash.hpp"

namespace pando::actors {

/// Where to look for some blocks first. Holders change, so the other members are asked after those.
struct Whereabouts {
  /// For the blocks of a version.
  static Whereabouts of(const Roster& roster, std::string_view name, const store::Fields& fields);

  /// The peers that should have a block.
  Holders holders(const Roster& roster, const store::Hash& block) const;

  /// None if each block lies with the holders of its own hash.
  Holders peers;
};

/// The peer of a version that is placed `here`.
std::optional<PeerId> pinned_peer(const store::Fields& fields);

}  // namespace pando::actors
