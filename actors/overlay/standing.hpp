#pragma once

#include <optional>

#include "actors/overlay/roster.hpp"
#include "index/store/store.hpp"

namespace pando::actors {

/// What a peer remembers of itself and its network. New fields go at the end, and their defaults
/// stand for them in older records.
struct Standing {
  /// Nothing if the folder has not been a peer's.
  static std::optional<Standing> load(const store::Store& store);
  void save(store::Store& store) const;

  Member me;
  /// Without `me`, until it has been admitted.
  RosterRecord roster;
  /// Only in the first format, which had no `settled`: whether it had been handed its ranges.
  bool was_holding = false;
  /// The last epoch whose ranges it has been handed.
  Epoch settled{};
  /// The last epoch for whose holders it has placed the scattered blocks of its names.
  Epoch placed{};
  /// Whether it has run before, and so may have missed something.
  bool has_run = true;
  /// Whether it has left the network by request.
  bool has_left = false;
};

/// Throws Damaged unless a roster is well formed.
const RosterRecord& checked(const RosterRecord& roster);

}  // namespace pando::actors
