#pragma once

#include <compare>
#include <exception>
#include <optional>
#include <string>
#include <vector>

#include "actors/overlay/roster.hpp"
#include "index/store/version.hpp"

/// Each name is a register that its holders keep by CASPaxos (Rystsov, 2018).
namespace pando::actors {

/// Orders the attempts to change a register. A holder votes only in the epoch of its own roster.
struct Ballot {
  Epoch epoch{};
  std::uint64_t round = 0;
  /// Drawn at random for each attempt, so a proposer need remember nothing.
  std::uint64_t proposer = 0;

  auto operator<=>(const Ballot&) const = default;
};

/// Tells one write from all others, so that a write that is tried again takes effect once.
enum class WriteId : std::uint64_t {};

struct Register {
  static constexpr std::size_t remembered_writes = 256;

  std::string name;
  Ballot accepted;
  store::Version version;
  /// The writes that made the latest versions; the last made this one.
  std::vector<WriteId> writes;
  /// The version before, which has been chosen. It is not sent with reads.
  std::optional<store::Version> previous;
  /// It was copied from another holder, and not known to be chosen. So it is no vote for itself.
  bool hearsay = false;

  /// What was put into a folder before it was a peer's has no ballot, so the version counts too.
  auto age() const { return std::pair(accepted, version.number); }
};

}  // namespace pando::actors
