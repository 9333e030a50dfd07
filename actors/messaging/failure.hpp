#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>

#include "index/store/failure.hpp"
#include "xquery/model/error.hpp"

namespace pando::actors {

using store::Unreachable;

/// The very actor that was asked is gone, silent or stopping. Passed on, it is plain Unreachable.
struct Disconnected : Unreachable {
  using Unreachable::Unreachable;
};

/// The peer is there, but has too much to do or does not hold its data yet. Waiting may help.
struct Busy : Unreachable {
  using Unreachable::Unreachable;
};

/// The asker and the asked have rosters of different epochs. Gossip mends that.
struct RosterMismatch : Busy {
  using Busy::Busy;
};

/// Ends the coroutines of an actor that quits. It is no Unreachable, so that nothing tries again.
struct Stopped : std::runtime_error {
  Stopped() : std::runtime_error("the peer is stopping") {}
};

/// An exception on its way to another actor.
struct Failure {
  enum class Kind : std::uint8_t {
    other,
    query,
    interrupted,
    unreachable,
    disconnected,
    busy,
    roster_mismatch,
    conflict,
    damaged,
    store,
  };

  /// The exception that is being handled.
  static Failure current();
  /// An exception like the original. An Error keeps all but its value.
  std::exception_ptr exception() const;

  Kind kind = Kind::other;
  std::string message;
  QName code;
  std::optional<Location> location;
};

}  // namespace pando::actors
