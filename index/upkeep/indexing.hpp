#pragma once

#include "index/store/store.hpp"

/// Bringing the index lists up to date with what was stored without them.
namespace pando::store {

/// Null if it cannot be indexed here, or has more blocks than `most_blocks`.
structure::DigestRef digest_stored(const Snapshot& snapshot, const Binding& binding,
                                   std::size_t most_blocks = SIZE_MAX);

/// Indexes some of the documents that lack entries, and says whether there were any.
bool index_some(Store& store);
/// Rewrites the segments that have withdrawn entries.
void purge_lists(Store& store);
/// Builds the lists anew if they are damaged, and says whether they were.
bool mend_lists(Store& store);

/// Some of the names after one whose versions are not known to be chosen.
std::vector<std::string> unconfirmed_names(const Snapshot& snapshot, const std::string& after,
                                           std::size_t most);

}  // namespace pando::store
