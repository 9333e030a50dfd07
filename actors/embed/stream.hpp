#pragma once

#include <pando/actors.hpp>

#include "actors/channel/protocol.hpp"
#include "actors/messaging/self.hpp"

namespace pando::actors {

/// The public face of a channel. It ends with its session at the latest.
embed::Stream spawn_stream(Self& session, const Outlet& outlet, bool has_events);

}  // namespace pando::actors
