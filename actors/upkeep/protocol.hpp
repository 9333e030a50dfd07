#pragma once

#include "actors/storage/protocol.hpp"
#include "index/upkeep/reports.hpp"

/// How garbage is collected and data is checked. The peer that is asked takes all members through
/// the steps, each step at all of them before the next.
namespace pando::actors {

/// Tells one collection from another.
enum class CollectionId : std::uint64_t {};

struct Trim {
  CollectionId collection{};
  Epoch epoch{};
  std::optional<std::uint64_t> keep;
};

struct ListHeld {
  CollectionId collection{};
};

struct ListPlaced {
  CollectionId collection{};
};

struct Reach {
  CollectionId collection{};
  std::vector<store::Hash> hashes;
};

struct Sweep {
  CollectionId collection{};
};

struct Swept {
  store::Freed freed;
};

struct Scrub {};

struct Mend {};

struct Audited {
  store::Audit audit;
};

/// One peer's part. A block that anyone needs is kept by one of three rules: work that began before
/// ListHeld holds it; work that was over by then has bound it; later work has it spared.
using custodian_actor = caf::typed_actor<
    // Catches up, drops old versions, and from now on spares the blocks that writers touch. It ends
    // any other collection at this peer.
    call<Done(Trim)>,
    // Returns what the queries and puts that come through it rely on.
    call<Hashes(ListHeld)>,
    // Forgets the names that it no longer holds, and returns the roots of its versions whose blocks
    // lie elsewhere.
    call<Hashes(ListPlaced)>,
    // Keeps these blocks, and returns those below them as far as it can see.
    call<Hashes(Reach)>,
    // Frees all else.
    call<Swept(Sweep)>,
    // Checks each of its blocks, and drops the damaged ones.
    call<Audited(Scrub)>,
    // Has what is missing of its names' versions fetched again, and rebuilds its damaged tables.
    call<Audited(Mend)>>;

struct Collect {
  std::optional<std::uint64_t> keep;
};

struct Verify {};

using upkeep_actor = caf::typed_actor<
    // Collects the garbage of the whole network. Every member must answer.
    call<Swept(Collect)>,
    // Checks and mends the data of every member that answers.
    call<Audited(Verify)>>;

}  // namespace pando::actors
