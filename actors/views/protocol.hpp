#pragma once

#include "actors/channel/protocol.hpp"
#include "index/views/order.hpp"
#include "index/views/plan.hpp"

/// How views are found, filled and read. Nothing here has to arrive for an answer to be right: a
/// query checks each view against the versions that it sees.
namespace pando::actors {

struct Announce {
  views::View view;
  /// Those of its keys that the peer holds.
  std::vector<std::string> keys;
};

struct Withdraw {
  views::ViewId view{};
};

struct FindViews {
  std::vector<std::string> keys;
  std::uint64_t most = UINT64_MAX;
};

struct FoundViews {
  std::vector<views::View> views;
};

/// The definitions of views, at the holders of the hashes of their keys.
using directory_actor = caf::typed_actor<
    // Lists a view under some keys, on disk.
    call<Done(Announce)>,
    // Takes it off all lists.
    call<Done(Withdraw)>,
    // Returns the views under any of some keys.
    call<FoundViews(FindViews)>>;

struct Published {
  std::vector<store::Binding> versions;
};

struct Deliver {
  /// The encoded Extracts of the keeper's views, in pieces.
  Outlet extracts;
  /// Whether there were others, which the keeper must now find by itself.
  bool has_gaps = false;
};

struct Weigh {
  std::vector<views::ViewId> views;
};

struct Weights {
  /// Nothing for a view that it does not keep.
  std::vector<std::optional<views::Size>> sizes;
};

struct RunOrder {
  views::Order order;
  /// Whether it is about the views of this very peer.
  bool is_forwarded = false;
};

struct RunExtraction {
  JoinedPattern view;
  std::vector<store::Binding> documents;
};

struct RunViewPlan {
  views::Plan plan;
  views::Documents documents;
  std::uint64_t memory_limit = 0;
};

using view_actor = caf::typed_actor<
    // For a holder of new versions: queues them, to find their views and deliver their tuples.
    call<Done(Published)>,
    // The tuple-send request. The keeper is busy until it pulls, and replies once they are on disk.
    call<Done(Deliver)>,
    // Returns the sizes of views that it keeps.
    call<Weights(Weigh)>,
    // Spawns what carries out a user's order, or passes it on. It streams as a coordinator does.
    call<Outlet(RunOrder)>,
    // Spawns a stage, which streams an Extract for each document, and then a summary.
    call<Outlet(RunExtraction)>,
    // Spawns a stage, which streams the pages of a plan's tuples, and then a summary.
    call<Outlet(RunViewPlan)>>;

}  // namespace pando::actors
