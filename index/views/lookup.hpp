#pragma once

#include "index/views/strategy.hpp"
#include "index/views/view.hpp"

/// The keys under which the definitions of views lie on the ring.
namespace pando::views {

using Keys = std::set<std::string>;

/// Every view lies under it.
inline constexpr const char* key_of_all = "all";

Keys keys_of_view(const JoinedPattern& view, Strategy strategy);
/// Those of every strategy, so that each query may choose its own.
Keys keys_of_view(const JoinedPattern& view);
Keys keys_of_query(const JoinedPattern& query, Strategy strategy);
/// They find every view that a document with these labels adds to.
Keys keys_of_document(const Labels& labels);

}  // namespace pando::views
