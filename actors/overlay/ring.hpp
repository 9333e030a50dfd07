#pragma once

#include <memory>
#include <span>
#include <vector>

#include "actors/overlay/member.hpp"

namespace pando::actors {

/// The keys after `from`, up to and with `to`.
struct Arc {
  Key from{};
  Key to{};
};

/// Whether a key lies in one of some arcs, which are apart and in the order of their ends.
bool in_arcs(Key key, std::span<const Arc> arcs);

/// The virtual nodes of present and former members. A range is the arc between two of them, so all
/// its keys have the same holders in any one epoch.
class Ring {
public:
  /// Rosters with the same members share one, which matters when a thousand peers are simulated.
  static std::shared_ptr<const Ring> of(std::span<const Member> members,
                                        std::span<const Member> departed);

  /// The first `count` distinct members of an epoch at or after a key; all, if it has fewer.
  Holders successors(Key key, Epoch epoch, std::size_t count) const;
  /// The ranges of which a peer is among the first `count` successors, in the order of their ends.
  std::vector<Arc> ranges_of(PeerId peer, Epoch epoch, std::size_t count) const;
  /// One key for each of the ranges of an epoch's members.
  std::vector<Key> ends(Epoch epoch) const;

private:
  struct Tenure {
    PeerId peer;
    Epoch since;
    Epoch until;
    std::uint32_t points;

    bool covers(Epoch epoch) const { return since <= epoch && epoch < until; }
    auto operator<=>(const Tenure&) const = default;
  };
  struct Point {
    Key key;
    std::uint32_t tenure;
  };

  explicit Ring(std::vector<Tenure> tenures);

  static Key key_of_point(PeerId peer, std::uint32_t number);
  std::size_t first_at(Key key) const;

  std::vector<Tenure> tenures_;
  std::vector<Point> points_;
};

}  // namespace pando::actors
