#pragma once

#include "index/store/store.hpp"
#include "index/views/extract.hpp"
#include "index/views/records.hpp"

/// All that changes a keeper's views. Each call is one transaction.
namespace pando::views {

inline constexpr std::size_t most_views = 1024;

/// Throws Conflict if the name is taken, unless it `replaces`.
void add_view(store::Store& store, const Definition& definition, bool replaces = false);
void erase_view(store::Store& store, ViewId id);

using Extracts = std::map<ViewId, std::vector<Extract>>;

/// Each extract takes the place of what its view has of an earlier version. One of any other
/// version changes nothing, so they may come twice, and in any order. Raises XPDY0130 if a join is
/// too large.
void integrate(store::Store& store, const Extracts& extracts);
/// The same, but a view that cannot take its extracts is left to lag.
void absorb(store::Store& store, Extracts extracts);

}  // namespace pando::views
