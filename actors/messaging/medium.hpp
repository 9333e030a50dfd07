#pragma once

#include <cstddef>
#include <functional>

#include "actors/messaging/call.hpp"

namespace pando::actors {

class Self;

/// A simulated network, as the actors of one simulated process see it. Real processes have none:
/// CAF carries their messages.
class Medium {
public:
  enum class Way : std::uint8_t { there, back };

  virtual ~Medium() = default;

  virtual void attach(Self& actor) = 0;
  virtual void detach(Self& actor) = 0;
  /// Whether an actor belongs to another process.
  virtual bool is_remote(const ActorRef& other) const = 0;
  /// Calls `arrive` when a message of this size to or from `other` would arrive, if it would. The
  /// messages between two processes keep their order.
  virtual void carry(const ActorRef& other, Way way, Trace trace, std::size_t bytes,
                     std::function<void()> arrive) = 0;
};

}  // namespace pando::actors
