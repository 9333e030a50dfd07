#pragma once

#include <memory>

#include "actors/channel/protocol.hpp"
#include "actors/messaging/self.hpp"

namespace pando::actors {

/// What an outlet sends. Both functions are called in the outlet's actor.
class Feed {
public:
  virtual ~Feed() = default;

  /// Not called again until the task is done. What it throws ends the stream as its failure.
  virtual Task<Delivery> next(Self& outlet, std::size_t credit) = 0;
  /// No more is wanted, so a waiting `next` must end soon. Called at every end of a stream.
  virtual void close() {}
};

/// An outlet ends if nobody pulls this soon, as when its handle came too late for whoever asked.
inline constexpr Duration first_pull_timeout = 30s;

/// Spawns the actor that sends a feed. It does not outlive its owner.
Outlet open_outlet(Self& owner, std::shared_ptr<Feed> feed);

}  // namespace pando::actors
