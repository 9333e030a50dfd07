#pragma once

#include "actors/messaging/call.hpp"
#include "actors/messaging/task.hpp"
#include "actors/overlay/roster.hpp"

/// How peers keep R copies of everything as members come and go. No message makes a peer take over
/// a range: each does so when it learns of the epoch in which it gains one.
namespace pando::actors {

struct CatchUp {};

struct Anticipate {
  PeerId leaver{};
};

struct Probe {
  Contact peer;
};

struct Reached {
  bool reached = false;
};

struct Leave {};

using repair_actor = caf::typed_actor<
    // Has it compare its names with their other holders soon, as it may have missed a write.
    call<Done(CatchUp)>,
    // Copies what it will hold once a member has left, so that the hand-over is short.
    call<Done(Anticipate)>,
    // Says whether a peer answers it. Nobody is evicted on one peer's word.
    call<Reached(Probe)>,
    // Gives up its ranges, and replies once the others have all that it held.
    call<Done(Leave)>>;

}  // namespace pando::actors
