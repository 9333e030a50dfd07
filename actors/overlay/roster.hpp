#pragma once

#include <map>

#include "actors/overlay/ring.hpp"

namespace pando::actors {

enum class NetworkId : std::uint64_t {};

/// The members of a network, as they are stored and sent. Each epoch changes one member.
struct RosterRecord {
  static constexpr std::size_t member_limit = 4096;

  NetworkId network{};
  std::uint32_t replicas = 0;
  Epoch epoch{};
  /// In the order of their ids.
  std::vector<Member> members;
  /// Former members, for as long as anyone may need to take data over from them.
  std::vector<Member> departed;
  /// Who held what before this epoch is forgotten.
  Epoch earliest{};

  bool well_formed() const;
  const Member* find(PeerId id) const;
  /// A member, or else a former one.
  const Member* find_any(PeerId id) const;
  /// By its name, address or id, as a user gives it. Raises FODC0002.
  const Member& named(std::string_view given) const;

  /// The next epoch, in which a peer is a member with the usual number of points.
  RosterRecord with(Member peer) const;
  RosterRecord without(PeerId peer) const;
  /// Takes whatever is newer from another roster of this network.
  void merge(const RosterRecord& other);
  /// Takes a peer's name and address, if they are newer.
  void update(const Member& peer);

  bool operator==(const RosterRecord&) const = default;
};

/// For each peer, the last epoch whose ranges it has been handed.
using Progress = std::map<PeerId, Epoch>;

/// Decides who holds each key. A member that is out of reach is still a member, so peers that lose
/// sight of others cannot take over their keys.
class Roster : public RosterRecord {
public:
  /// How many members vote on the next epoch.
  static constexpr std::size_t council_size = 7;

  explicit Roster(RosterRecord record);

  /// Equal for equal rosters.
  std::uint64_t digest() const { return digest_; }
  const Ring& ring() const { return *ring_; }

  Holders holders(Key key, Epoch at) const { return ring_->successors(key, at, replicas); }
  Holders holders(Key key) const { return holders(key, epoch); }
  /// For a name that is no document's, the council.
  Holders holders(std::string_view name) const;
  bool holds(PeerId peer, std::string_view name) const;

  /// The ranges that a peer must be handed before it answers for them in an epoch: those that it
  /// did not hold in the one before, and those that have fewer holders than they had.
  std::vector<Arc> gains(PeerId peer, Epoch at) const;
  /// Whether a holder of a key in one epoch knows all that was chosen for it before, when it has
  /// been handed its ranges up to another.
  bool is_informed(PeerId holder, Key key, Epoch at, Epoch settled) const;

private:
  bool is_gain(PeerId peer, Key key, Epoch at) const;

  std::shared_ptr<const Ring> ring_;
  std::uint64_t digest_ = 0;
};

/// Whether a register's name is that of a document or a value, and not of an epoch's roster.
constexpr bool names_data(std::string_view name) {
  return name.starts_with('/');
}

}  // namespace pando::actors
